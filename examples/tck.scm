;; tcK is a stack language whose one control structure is the continuation. Lists are quoted
;; programs, and `test (then else) ci` runs one of two.
(import (segue) (segue tck))

(define (run program) (printf "~a~%" (tck-eval program)))

;;; Recursion needs no stack but the machine's two. Ackermann's function, with named arguments:

(tck-define! 'ack '(m n)
             '(m 0 = n 0 = pair
                 ((n 1 +)
                  (m 1 - 1 ack)
                  (m 1 - m n 1 - ack ack))
                 ci))
(run '(2 3 ack))  ; expect: (9)

;;; Exceptions. `cc` caches the continuation, and `c` goes back to it with the top item, from any
;;; depth. So the test after `cc` sees 1 on the way in, and 0 after a throw.

(tck-define! 'try '(1 cc (middle ("caught" pp pop)) ci))
(tck-define! 'middle '("middle" pp inner "never printed" pp))
(tck-define! 'inner '("inner" pp 0 c "never printed" pp))
(run '(try))
; expect: middle
; expect: inner
; expect: caught
; expect: ()

;;; Loops. Going back to a continuation again and again is iteration. Each turn finds the stack as
;;; it was cached, with the item that `c` brought on top.

(tck-define! 'print-each '(cc dup count 0 > ((dup first pp rest c)) ci))
(tck-timeshare '(((10 20 30) print-each)
                 ((-1 -2) print-each)))
; expect: 10
; expect: -1
; expect: 20
; expect: -2
; expect: 30

;;; Coroutines. `z` makes the cached continuation a list (data instructions cache), and `xyz` goes
;;; to such a list. Each side keeps the other's continuation on top of its stack.

;; In `self`, drop the partner from the data, and `z transfer` from the instructions. Then go to the
;; partner with that on top.
(tck-define! 'transfer '(partner self)
             '(self first rest  self 1 at rest rest  () pair cons
                    partner first cons  partner rest cons  xyz))
(tck-define! 'resume '(cc z transfer))

(run '((() ("pong" pp resume "pong again" pp resume) ())
       "ping" pp resume "ping again" pp resume pop "over"))
; expect: ping
; expect: pong
; expect: ping again
; expect: pong again
; expect: (over)
