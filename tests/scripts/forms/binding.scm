(include "../fixtures/show.scm")

(define x 'outer)
(show (let ((x 1) (y x)) y) (let* ((x 1) (x (+ x 1))) x) (letrec* ((a 1) (b (+ a 1))) b))
; expect: outer 2 2
(show (letrec ((ping (lambda (n) (if (= n 0) 'ping (pong (- n 1))))) (pong (lambda (n) (ping n)))) (ping 3)))
; expect: ping
(show (let-values (((a . b) (values 1 2)) (c (values x))) (list a b c)))  ; expect: (1 (2) (outer))
(show (let*-values (((a b) (values 1 2)) ((a) (+ a b))) a))  ; expect: 3
(show (let () (define-values (a b . c) (values 1 2 3)) (define (sum) (+ a b)) (cons (sum) c)))
; expect: (3 3)
(show (let count ((n 3) (all '())) (if (= n 0) all (count (- n 1) (cons n all)))))
; expect: (1 2 3)
(show (map (lambda (f) (f)) (do ((k 0 (+ k 1)) (all '() (cons (lambda () k) all))) ((= k 2) all))))
; expect: (1 0)

(define arity (case-lambda (() 'none) ((a) 'one) ((a b . more) more)))
(show (arity) (arity 1) (arity 1 2 3) ((lambda all all)) (apply + 1 2 '(3 4)))
; expect: none one (3) () 10

(define width (make-parameter 1 square))
(show (parameterize ((width 3)) (width)) (width))  ; expect: 9 1
(show (apply +))  ; expect: #<condition apply: expected a list of arguments after #<procedure +>>
