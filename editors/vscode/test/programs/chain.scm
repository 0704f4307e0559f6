;; A continuation of each status.
(define spent #f)

(define (double n)
  (* n 2)) ; stop

(define (try-once)
  (+ 100 (call/1cc
          (lambda (return)
            (- (double 21))))))

(define (choose)
  (* 10 (call/cc
         (lambda (retry)
           (abs (try-once))))))

(define (main)
  (call/1cc
   (lambda (k) (set! spent k) (k 0)))
  (+ 1 (call/1cc
        (lambda (exit)
          (max 0 (choose))))))

(display (main))
