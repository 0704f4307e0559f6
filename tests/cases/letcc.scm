;; The examples of a lecture on letcc and throw.
(define (show x) (write x) (newline))
(define-syntax letcc (syntax-rules () ((_ k e) (call/cc (lambda (k) e)))))
(show (+ 1 (letcc x (+ 2 (x 3)))))
(show (+ 1 (letcc x 2)))
(show (+ 1 (letcc x (if (x 2) 3 4))))
(define (compose-onto f k) (letcc r (k (f (letcc k1 (r k1))))))
(show (+ 1 (letcc k ((compose-onto (lambda (v) (* v 10)) k) 4))))
