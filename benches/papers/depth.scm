;; depth.scm [capture | switch] [DEPTH] [COUNT]
;; COUNT captures by call/cc, or one-shot round trips between two coroutines, on stacks DEPTH frames
;; deep. The time leaves out building those stacks, and should not depend on their depth.
(include "experiment.scm")

(define depth (size-argument 1 10))
(define count (size-argument 2 1000000))

(define (repeat action)
  (measure count (lambda () (do ((i 0 (+ i 1)) (done 0 (+ done (action)))) ((= i count) done))))
  0)

(define (captures)
  (at-depth depth (lambda () (repeat (lambda () (call/cc (lambda (k) 1)))))))

(define other #f)
(define (switch)
  (call/1cc (lambda (k)
              (let ((next other))
                (set! other k)
                (next 1)))))

(define (switches)
  (at-depth depth
            (lambda ()
              (call/1cc (lambda (k)
                          (set! other k)
                          (at-depth depth (lambda () (let forever () (switch) (forever))))))
              (repeat switch))))

((variant-argument `(("capture" . ,captures) ("switch" . ,switches))))
