;;; A scheduler with a bug: it resumes one one-shot continuation twice. To find the first time:
;;;
;;;   segue debug examples/shot-twice.scm -x run -x 'goto shot' -x backtrace -x 'print ready'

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
     (enqueue! k)                       ; the bug
     (run-next))))

(define (worker)
  (display "before\n")
  (yield)
  (display "after\n")
  (unless (null? ready)
    (run-next)
    (display "never\n")))

(worker)
; expect: before
; expect: after
; error: already shot
