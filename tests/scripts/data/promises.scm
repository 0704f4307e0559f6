(include "../fixtures/show.scm")

(define runs 0)
(define once (delay (begin (set! runs (+ runs 1)) 'value)))
(show runs (force once) (force once) runs)  ; expect: 0 value value 1
(show (promise? once) (promise? 1) (force 2) (force (make-promise 3))
      (eq? once (make-promise once)))
; expect: #t #f 2 3 #t
(show (promise? (force (delay (delay 1)))) (force (delay (values 1 2))))  ; expect: #t 1 2

(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))
(show (force (countdown 100000)))  ; expect: done

;; When a promise forces itself, the value that is ready first stands.
(define inside? #f)
(define self (delay (if inside? 'inner (begin (set! inside? #t) (force self) 'outer))))
(show (force self))  ; expect: inner
(show (force (delay-force 1)))  ; expect: #<condition delay-force: expected a promise, got 1>
