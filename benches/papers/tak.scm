;; tak.scm [call/1cc | call/cc] [X] [Y] [Z]
;; One-shot paper, section 4: tak in which every call captures a continuation and invokes it.
(include "experiment.scm")

(define capture (variant-argument `(("call/1cc" . ,call/1cc) ("call/cc" . ,call/cc))))
(define-values (x y z) (values (size-argument 1 26) (size-argument 2 16) (size-argument 3 8)))

(define (ctak x y z)
  (capture (lambda (k)
             (k (if (< y x)
                    (ctak (ctak (- x 1) y z) (ctak (- y 1) z x) (ctak (- z 1) x y))
                    z)))))

;; Remembering results keeps the check out of the time and allocation of the whole process.
(define known (make-hash-table))
(define (tak x y z)
  (or (hash-ref known (list x y z))
      (let ((result (if (< y x) (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y)) z)))
        (hash-set! known (list x y z) result)
        result)))

(measure (tak x y z) (lambda () (ctak x y z)))
