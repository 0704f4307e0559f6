(import (segue) (segue thermometer))
(include "../fixtures/show.scm")

;; An error leaves no run behind.
(show (with-nondeterminism (lambda () (raise 'oops))) (choose '(1)))
; expect: oops #<condition choose: called outside with-nondeterminism>
(show (thermometer-shift k 1))
; expect: #<condition thermometer-shift: there is no enclosing thermometer-reset>
(define items '(1 2 3 4))
(show (with-nondeterminism (lambda () (set! items (cdr items)) (choose items))))
; expect: #<condition choose: the computation is not pure: on replay the choices became (3 4)>

(show (represent 1 'native))  ; expect: #<condition represent: expected a monad, got 1>
(show (represent list-monad 'fast))
; expect: #<condition represent: expected native, thermometer, cps-bind or direct-return, got fast>
(show (represent state-monad 'cps-bind))
; expect: #<condition represent: the monad has no bind in continuation-passing style, for cps-bind>
(define-values (reflect reify) (represent maybe-monad 'native))
(show (reflect #f))  ; expect: #<condition reflect: called outside its reify>
(show (reify (lambda () (reflect 1))))
; expect: #<condition reflect: expected false or a list of one value, got 1>
