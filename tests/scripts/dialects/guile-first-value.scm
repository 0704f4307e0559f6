(define-module (first-value) #:use-module (srfi srfi-1) #:use-module (srfi srfi-11))
(define (two) (values 1 2))

;; Where one value is wanted, Guile takes the first.
(define global (two))
(define (uses n)
  (let ((local (two)) (assigned 0))
    (set! assigned (two))
    (let loop ((turn 0) (carried 0))
      (if (< turn n)
          (loop (+ turn 1) (two))
          (list global local assigned carried (+ 1 (two)) (if (values #f 1) 'yes 'no)
                (or (values #f 1) 'second) (car (partition odd? '(1 2 3))) (if n (two) 0)
                (let inner () (two)))))))
(write (uses 1))  ; expect: (1 1 1 1 2 no second 1 1 1)
(write (let ((local (two))) local))  ; expect: 1

;; All of them pass through tail positions, and through the forms that wrap a body.
(define-syntax-rule (all expression) (call-with-values (lambda () expression) list))
(define fluid (make-fluid))
(write (list (all (two)) (all (if global (two) 0)) (all (let loop () (two)))
             (all (with-fluids ((fluid 1)) (two))) (all (catch #t two list))
             (all (false-if-exception (two))) (all (dynamic-wind list two list))
             (all (call/cc (lambda (k) (k 1 2)))) (all (eval '(two) (current-module)))
             (let-values (((a b) (two))) (list a b))))
; expect: ((1 2) (1 2) (1 2) (1 2) (1 2) (1 2) (1 2) (1 2) (1 2) (1 2))
(define-values (a b) (two))
(write (list a b))  ; expect: (1 2)

(define-macro (at-expansion) (+ 1 (two)))
(write (at-expansion))  ; expect: 2
