(import (segue) (segue amb))
(include "../fixtures/show.scm")

(show (amb-collect (list (amb 1 2) (amb-choose '(a b)))))  ; expect: ((1 a) (1 b) (2 a) (2 b))
(show (amb-collect (amb)) (amb-first (amb)))  ; expect: () #f
(show (amb-collect (amb 1 (amb 2 3) (amb) 4)))  ; expect: (1 2 3 4)

;; An alternative is evaluated only when it is tried.
(define (from n) (amb n (from (+ n 1))))
(show (amb-first (let ((n (from 1))) (amb-require (> (* n n) 50)) n)))  ; expect: 8

;; An inner search leaves no choice behind for the outer one.
(show (amb-collect (list (amb 1 2) (amb-first (amb 'x 'y)) (amb-collect (amb 3 4)))))
; expect: ((1 x (3 4)) (2 x (3 4)))

(show (let ((n (amb 1 2))) (amb-require (even? n)) n))  ; expect: 2
(show (amb))  ; expect: #<condition amb: every choice has failed>
(show (amb-choose 1))  ; expect: #<condition amb-choose: expected a proper list, got 1>

;; Backtracking returns twice through a one-shot continuation, which is why it is promoted.
(define saved #f)
(show (amb-collect (list (call/1cc (lambda (k) (set! saved k) (+ 0 (amb 1 2))))
                         (continuation-status saved))))  ; expect: ((1 promoted) (2 promoted))
