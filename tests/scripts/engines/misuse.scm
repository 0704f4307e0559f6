(include "../fixtures/show.scm")
(define engine (make-engine (lambda () (engine-block) 'done)))
(define rest (engine 99 list values))
(show (cadr (rest 99 list list)))  ; expect: done
(show (rest 99 list list))
; expect: #<condition engine: already shot: the engine for the rest of a computation runs only once>
(show (make-engine 1))  ; expect: #<condition make-engine: expected a procedure, got 1>
(show (engine 0 list list))  ; expect: #<condition engine: expected a positive exact number of ticks, got 0>
(show (engine 1 list 2))  ; expect: #<condition engine: expected a procedure, got 2>
(show (engine-block))  ; expect: #<condition engine-block: no engine is running>
(show (engine-return 1))  ; expect: #<condition engine-return: no engine is running>
