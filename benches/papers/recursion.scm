;; recursion.scm [DEPTH] [REPEATS]
;; One-shot paper, section 4: deep recursion with little work between calls. Run it with
;; `--overflow one-shot`, `--overflow multi-shot` and `--no-segment-cache`.
(include "experiment.scm")

(define depth (size-argument 0 1000000))
(define repeats (size-argument 1 20))

(define (count-down n) (if (= n 0) 0 (+ 1 (count-down (- n 1)))))

(measure (* depth repeats)
         (lambda ()
           (do ((i 0 (+ i 1)) (total 0 (+ total (count-down depth)))) ((= i repeats) total))))
