;; suspended.scm [THREADS]
;; That many shallow threads, all suspended at once. What matters is the process's peak memory.
(import (segue) (segue threads))
(include "experiment.scm")

(define count (size-argument 0 100000))

(define (main)
  (let ((gate (make-channel))
        (waiting 0))
    (do ((i 0 (+ i 1))) ((= i count))
      (spawn (lambda ()
               (set! waiting (+ waiting 1))
               (channel-receive gate)
               (set! waiting (- waiting 1)))))
    (yield)
    (let ((most waiting))
      (channel-close gate)
      most)))

(measure count (lambda () (run-threads main)))
