;; collection.scm [DEPTH] [LISTS]
;; Allocates short-lived lists on top of DEPTH frames that do not change. The time leaves out
;; building the stack and its first collections, and should not depend on its depth.
(include "experiment.scm")

(define depth (size-argument 0 1000000))
(define lists (size-argument 1 500000))

(define (churn lists)
  (do ((i 0 (+ i 1)) (total 0 (+ total (length (make-list 100 i))))) ((= i lists) total)))

(at-depth depth
          (lambda ()
            (churn (quotient lists 10))
            (measure (* 100 lists) (lambda () (churn lists)))
            0))
