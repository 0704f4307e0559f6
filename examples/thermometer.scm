;; Continuations without capturing any: to get back to a point, run again from the start.
(import (segue) (segue thermometer))

;; The printing is an effect that replay repeats, and so shows each run.
(printf "-> ~a~%"
        (thermometer-reset
         (display "run ")
         (* 3 (thermometer-shift k (list (k 2) (k 4))))))
; expect: run run run -> (6 12)

(printf "~a~%" (with-nondeterminism (lambda () (list (choose '(a b)) (choose '(1 2))))))
; expect: ((a 1) (a 2) (b 1) (b 2))

;; Any monad can be written in direct style. Here is the list monad, in four ways.
(for-each
 (lambda (how)
   (define-values (reflect reify) (represent list-monad how))
   (define runs 0)
   (define (dice-making-ten)
     (set! runs (+ runs 1))
     (let* ((a (reflect (iota 6 1)))
            (b (reflect (iota 6 1))))
       (if (= (+ a b) 10) (list a b) (reflect '()))))
   (let ((throws (reify dice-making-ten)))
     (printf "~a, runs: ~a, ~a~%" throws runs how)))
 '(native thermometer cps-bind direct-return))
; expect: ((4 6) (5 5) (6 4)), runs: 1, native
; expect: ((4 6) (5 5) (6 4)), runs: 43, thermometer
; expect: ((4 6) (5 5) (6 4)), runs: 43, cps-bind
; expect: ((4 6) (5 5) (6 4)), runs: 36, direct-return
