(include "../fixtures/show.scm")

(show (number? 1/2) (number? 'one) (complex? 3) (real? 2+i) (real? 2+0i) (real? 2+0.0i))
; expect: #t #f #t #f #t #f
(show (rational? 0.25) (rational? +inf.0) (integer? 4.0) (integer? 9/3) (integer? +nan.0))
; expect: #t #f #t #t #f
(show (exact? 1/3) (exact? 1+2.0i) (inexact? 1e3) (exact-integer? 2.0) (exact-integer? (expt 3 50)))
; expect: #t #f #t #f #t
(show (finite? 1/3) (finite? 1+inf.0i) (infinite? -inf.0) (nan? +nan.0) (nan? 1))
; expect: #t #f #t #t #f
(show (zero? -0.0) (zero? 0.0+0.0i) (positive? +nan.0) (negative? -1/9) (positive? 0))
; expect: #t #t #f #t #f
(show (odd? -3) (even? 4.0) (odd? (+ (expt 2 80) 1)) (even? (- (expt 2 80))))  ; expect: #t #t #t #t
(show (exact 2.5) (exact 1e20) (exact -3.0) (inexact 1/8) (exact 0.5+0.0i))
; expect: 5/2 100000000000000000000 -3 0.125 1/2
(show (exact +inf.0))  ; expect: #<condition exact: expected a finite number, got +inf.0>
(show (odd? 1.5))  ; expect: #<condition odd?: expected an integer, got 1.5>
