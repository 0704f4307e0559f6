(import (segue) (segue threads))
(include "../fixtures/show.scm")

;; The main thread never yields, so this ends only if it is preempted.
(define (race quantum)
  (let ((flag #f))
    (run-threads (lambda ()
                   (spawn (lambda () (set! flag 'set)))
                   (let wait () (or flag (wait))))
                 quantum)))
(show (race 1) (race 50))  ; expect: set set

(define (in-slices ticks thunk)
  (let loop ((engine (make-engine thunk)))
    (engine ticks (lambda (left value) value) loop)))
(show (in-slices 1 (lambda () (race 3))) (in-slices 7 (lambda () (race 1))))  ; expect: set set
(show (run-threads (lambda () (race 5)) 2))  ; expect: set

;; An engine in a thread pays only for that thread's ticks.
(define (turns-on-fuel)
  (let ((turns 0))
    ((make-engine (lambda () (let loop () (set! turns (+ turns 1)) (loop)))) 60 list list)
    turns))
(define (beside-another quantum)
  (run-threads (lambda () (spawn turns-on-fuel) (turns-on-fuel)) quantum))
(show (= (turns-on-fuel) (beside-another 7) (beside-another 1)))  ; expect: #t

;; An engine around the scheduler pays for every thread.
(define (spin) (let loop () (yield) (loop)))
(show ((make-engine (lambda () (run-threads (lambda () (spawn spin) (spin))))) 200 list procedure?))
; expect: #t
