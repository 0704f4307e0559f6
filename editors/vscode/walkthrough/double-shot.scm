;; A scheduler with a bug. Press F5: it stops
;; where a one-shot continuation is entered twice.
(define ready '())

(define (enqueue! k)
  (set! ready (append ready (list k))))

(define (run-next)
  (let ((k (car ready)))
    (set! ready (cdr ready))
    (k #f)))

(define (yield)
  (call/1cc
   (lambda (k)
     (enqueue! k)
     (enqueue! k)
     (run-next))))

(define (worker)
  (display "before\n")
  (yield)
  (display "after\n")
  (unless (null? ready)
    (run-next)
    (display "never\n")))

(worker)
