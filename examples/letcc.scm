;; A continuation is a stack. `throw` replaces the running stack by it, and `compose` makes one
;; with a frame more on top.
(import (segue) (segue letcc))

;; Meeting a zero drops all the multiplications that are waiting.
(define (product numbers)
  (letcc return
    (let loop ((numbers numbers))
      (cond ((null? numbers) 1)
            ((zero? (car numbers)) (throw 0 return))
            (else (* (car numbers) (loop (cdr numbers))))))))

(printf "~a ~a~%" (product '(2 3 4)) (product '(2 0 never-seen)))  ; expect: 24 0

;; A pipeline, built as a stack: what is thrown to it is squared, then negated, then printed.
(printf "~a~%" (letcc print (throw 7 (compose square (compose - print)))))  ; expect: -49
