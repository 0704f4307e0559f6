(import (segue) (segue threads))
(define (inner) (yield) (+ 1 (car '())))
(define (outer) (+ 1 (inner)))
(run-threads (lambda () (spawn outer) (yield)))
; error: car: expected a pair
; error:   inner at
; error:   outer at
