(import (segue) (segue tck))
(include "../fixtures/show.scm")
(define (parts machine) (list (tck-data machine) (tck-instructions machine) (tck-cache machine)))

;; Endless recursion comes back to the same instruction stack.
(tck-define! 'rec '(1 + rec))
(define (after steps machine) (if (= steps 0) machine (after (- steps 1) (tck-step machine))))
(define start (tck-start '(0 rec)))
(show (parts (after 2 start)) (parts (after 302 start)))
; expect: ((0) (1 + rec) ()) ((100) (1 + rec) ())

(define stopped (tck-run (tck-start '(1 stop 2))))
(show (parts stopped) (tck-done? stopped) (parts (tck-run stopped)))  ; expect: ((1) (2) ()) #f ((1 2) () ())

(show (tck-timeshare '(("a" pp "b" pp 1) ("x" pp))))
; expect: a
; expect: x
; expect: b
; expect: ((1) ())
