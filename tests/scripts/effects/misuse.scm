(import (segue) (segue effects))
(include "../fixtures/show.scm")
(define-effect ask)

(show (perform ask))  ; expect: #<condition perform: no enclosing handler for the effect ask>
(show (perform 'ask))  ; expect: #<condition perform: expected an effect, got ask>
(show (handle 1 ((car k) k)))  ; expect: #<condition handle: expected an effect, got #<procedure car>>
(show (make-effect 'e 'twice))  ; expect: #<condition make-effect: expected one-shot or multi-shot, got twice>
(show (call-with-handlers '(1) list))
; expect: #<condition call-with-handlers: expected an effect paired with a procedure, got 1>
(show (handle (perform ask) ((ask k) (k 1) (k 2))))
; expect: #<condition attempt to enter a one-shot continuation that is already shot>
