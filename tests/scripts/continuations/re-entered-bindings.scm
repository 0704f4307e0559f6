;; An init that returns again binds every variable of its form afresh.
(define again #f)
(define (mark) (call/cc (lambda (k) (set! again k) 0)))
(define (twice thunk)
  (let ((results '()))
    (let ((result (thunk)))
      (set! results (cons result results))
      (if (null? (cdr results)) (again 0) (write results)))))
(define-syntax bump!
  (syntax-rules () ((_ x) (begin (set! x (+ x 1)) x))))

(twice (lambda () (let ((a 0) (b (mark))) (bump! a))))                      ; expect: (1 1)
(twice (lambda () (let loop ((a 0) (b (mark))) (bump! a))))                 ; expect: (1 1)
(twice (lambda () ((lambda (a b) (bump! a)) 0 (mark))))                     ; expect: (1 1)
(twice (lambda () (do ((a 0) (b (mark))) (#t (bump! a)))))                  ; expect: (1 1)
(twice (lambda () (let-values (((a . r) (values 0)) ((b) (mark))) (bump! a))))  ; expect: (1 1)

;; In the sequential forms, the earlier variables are already bound.
(twice (lambda () (let* ((a 0) (b (mark))) (bump! a))))                     ; expect: (2 1)
(twice (lambda () (let*-values (((a) 0) ((b) (mark))) (bump! a))))          ; expect: (2 1)
