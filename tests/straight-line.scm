;; Runs the instructions that neither call nor tick 5,000 times in a row, and returns from 5,000 frames
;; in each way. Each handler of the interpreter must jump to the next. One that called it would take at
;; least 16 bytes of the process's stack each time, which is too much under `ulimit -s 80`.

(define-macro (many . forms)
  `(begin ,@(append-map (lambda (i) forms) (iota 5000))))

(define global 0)

(define (each n pair vector string char)
  (define boxed 0)
  (define (early) late)
  (define late (list 0))
  (set! boxed 1)
  (many
   (let ((a n) (b 1) (c "constant")) (set! global (+ a b)) global)
   (let ((cell n)) (set! cell boxed) cell)
   (letrec ((f (lambda () g)) (g (lambda () f))) late)
   (if (if n pair #f) (+ n 1) (- n 1))
   (- n n) (- n 1) (* n n) (/ 1.0 2.0) (quotient n n) (remainder n n) (modulo n n) (abs n)
   (cons n n) (car pair) (cdr pair) (cadr pair) (cddr pair) (set-car! pair n)
   (set-cdr! pair (cdr pair)) (vector-set! vector 0 (vector-ref vector 0))
   (vector-length vector) (string-ref string 0)
   (= n n) (< n n) (> n n) (<= n n) (>= n n) (= n 1) (< n 1) (> n 1) (<= n 1) (>= n 1)
   (zero? n) (eq? n n) (null? n) (eq? n 'a) (eqv? n n) (char=? char char)
   (pair? n) (symbol? n) (vector? n)))

(each 3 (list 1 2) (vector 1) "a" #\a)

;; The closure keeps these variables free, where `each` has them in slots.
(let ((free (list 0)) (free-box 0))
  (set! free-box 1)
  (letrec ((run (lambda () (many (car free) (+ free-box 1)) later))
           (later (list 0)))
    (run)))

(define (returns n) (if (= n 0) 0 (+ 1 (returns (- n 1)))))
(define (returns-constant n) (if (= n 0) 0 (begin (returns-constant (- n 1)) 1)))
(display (list (returns 5000) (returns-constant 5000)))

;; Only Guile's code has the instruction that takes the first of several values.
(define-module (straight-line))
(define-macro (many form) `(begin ,@(make-list 5000 form)))
(define (first-values list) (many (car (list 0))))
(first-values list)
