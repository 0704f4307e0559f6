;; Backtracking, on call/cc, inside threads, on call/1cc.
(import (segue) (segue amb) (segue threads))

(define (between low high)
  (amb-choose (iota (- high low) low)))

(define (triangle c)
  (amb-first
   (let* ((a (between 1 c))
          (b (between a c)))
     (yield)
     (amb-require
      (= (+ (* a a) (* b b)) (* c c)))
     (list a b c)))) ; stop

(define (search c)
  (spawn (lambda () (display (triangle c)))))

(run-threads
 (lambda () (for-each search '(5 13 17))))
