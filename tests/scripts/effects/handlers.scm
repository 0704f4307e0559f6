(import (segue) (segue effects))
(include "../fixtures/show.scm")
(define-effect ask)
(define-effect tell)
(define-effect flip multi-shot)

(show (handle (+ (perform ask) (perform ask)) ((ask k) (k 21))))  ; expect: 42
(show (handle (+ 1 (perform tell 'a 'b)) ((tell k . items) items)))  ; expect: (a b)
(show (handle (values 1 2) ((return a b) (list b a))))  ; expect: (2 1)

;; An effect passes handlers that do not list it, and a clause runs outside its own handler.
(show (handle (handle (list (perform ask) (perform tell))
                ((tell k) (k (list (perform tell))))
                ((return value) (cons (perform tell) value)))
        ((ask k) (k 'asked))
        ((tell k) (k 'outer))))  ; expect: (outer asked (outer))

(show (handle (list (perform flip) (perform ask) (perform flip))
        ((return value) (list value))
        ((ask k) (k '-))
        ((flip k) (append (k 0) (k 1)))))  ; expect: ((0 - 0) (0 - 1) (1 - 0) (1 - 1))

;; A resumption outlives its handler form, and promotes nothing.
(define later (handle (call/1cc (lambda (k) (perform ask) (continuation-status k))) ((ask k) k)))
(show (continuation-status later) (later) (continuation-status later))  ; expect: one-shot one-shot shot

(show (handle (dynamic-wind (lambda () (display "in ")) (lambda () (perform ask)) (lambda () (display "out ")))
        ((ask k) (display "clause ") (k 1))))  ; expect: in out clause in out 1
