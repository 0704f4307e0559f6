;; A million frames, in as many segments as that takes.
(define (sum n)
  (if (= n 0)
      (bottom)
      (+ n (sum (- n 1)))))

(define (bottom)
  (* 0 1)) ; stop

(display
 (call/1cc
  (lambda (escape)
    (sum 1000000))))
