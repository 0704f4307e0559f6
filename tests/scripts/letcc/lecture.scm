(import (segue) (segue letcc))
(include "../fixtures/show.scm")

(show (+ 1 (letcc x (+ 2 (throw 3 x)))))  ; expect: 4
(show (+ 1 (letcc x 2)))  ; expect: 3
(show (+ 1 (letcc x (if (throw 2 x) 3 4))))  ; expect: 3
(show (+ 1 (letcc k (throw 4 (compose (lambda (v) (* v 10)) k)))))  ; expect: 41

;; What the function raises goes to the handler around `compose`, not to the one around `throw`.
(show (letcc k
        (let ((composed (guard (e (#t (throw 'at-compose k))) (compose raise k))))
          (guard (e (#t 'at-throw)) (throw 'oops composed)))))  ; expect: at-compose

(show (throw 1 2))  ; expect: #<condition throw: expected a continuation, got 2>
(show (letcc k (compose 1 k)))  ; expect: #<condition compose: expected a procedure, got 1>
