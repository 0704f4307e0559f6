;; reentry.scm [DEPTH] [COUNT]
;; Enters one continuation of DEPTH frames COUNT times, and leaves before returning into a second
;; frame. Whatever more is copied is wasted, so this is the case against a large copy bound.
(include "experiment.scm")

(define depth (size-argument 0 1000))
(define count (size-argument 1 1000000))

(define (reenter)
  (let ((entries 0))
    (call/cc (lambda (done)
               (at-depth depth
                         (lambda ()
                           (let ((again (call/cc (lambda (k) k))))
                             (set! entries (+ entries 1))
                             (if (= entries count) (done entries) (again again)))))))))

(measure count reenter)
