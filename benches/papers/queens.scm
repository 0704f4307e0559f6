;; queens.scm [indirect | replay | thermometer | optimised | native] [N]
;; Thermometer paper, table 1: all solutions of N queens, for N up to 14.
(import (segue) (segue thermometer))
(include "experiment.scm")

(define size (size-argument 1 10))
(define rows (iota size))
(define solution-counts '#(1 1 0 0 2 10 4 40 92 352 724 2680 14200 73712 365596))

(define (safe? row placed)
  (let loop ((placed placed) (distance 1))
    (or (null? placed)
        (let ((gap (abs (- row (car placed)))))
          (and (not (= gap 0)) (not (= gap distance)) (loop (cdr placed) (+ distance 1)))))))

(define (safe-rows placed) (filter (lambda (row) (safe? row placed)) rows))

(define (indirect)
  (let place ((column 0) (placed '()) (solutions '()))
    (if (= column size)
        (cons placed solutions)
        (fold (lambda (row solutions) (place (+ column 1) (cons row placed) solutions))
              solutions
              (safe-rows placed)))))

(define (direct choose all)
  (all (lambda ()
         (let place ((column 0) (placed '()))
           (if (= column size)
               placed
               (place (+ column 1) (cons (choose (safe-rows placed)) placed)))))))

(define (reflected how)
  (lambda () (call-with-values (lambda () (represent list-monad how)) direct)))

(define solve
  (variant-argument `(("indirect" . ,indirect)
                      ("replay" . ,(lambda () (direct choose with-nondeterminism)))
                      ("thermometer" . ,(reflected 'thermometer))
                      ("optimised" . ,(reflected 'direct-return))
                      ("native" . ,(reflected 'native)))))

(measure (vector-ref solution-counts size) (lambda () (length (solve))))
