(include "../fixtures/show.scm")

(show (+) (*) (+ 1 2 3) (- 5) (- 10 1 2) (/ 4) (/ 12 2 3) (- 0.0) (+ -0.0))
; expect: 0 1 6 -5 7 1/4 2 -0.0 -0.0
(show (+ 1/2 1/3) (* 2/3 3/2) (- 1/2 0.25) (/ 6 -4) (/ 1 4.0))  ; expect: 5/6 1 0.25 -3/2 0.25
(show (abs -7/2) (abs -0.0) (square -3) (square 1/2) (add1 1/2) (1- 0) (-1+ 1.5))
; expect: 7/2 0.0 9 1/4 3/2 -1 0.5

;; Results move between fixnums and bignums as they need to.
(show (+ (greatest-fixnum) 1) (- (least-fixnum)) (/ (least-fixnum) -1))
; expect: 2305843009213693952 2305843009213693952 2305843009213693952
(show (* 4294967296 4294967296) (fixnum? (- (expt 2 70) (expt 2 70) 1)))
; expect: 18446744073709551616 #t

(show (/ 1 0.0) (/ -1.0 0.0) (/ 0.0 0.0))  ; expect: +inf.0 -inf.0 +nan.0
(show (/ 1 0))  ; expect: #<condition /: division by zero>
(show (/ 1.5 0))  ; expect: #<condition /: division by zero>
(show (+ 1 'two))  ; expect: #<condition +: expected a number, got two>
(show (* "three"))  ; expect: #<condition *: expected a number, got "three">
