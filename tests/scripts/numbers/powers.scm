(include "../fixtures/show.scm")

(show (expt 2 10) (expt 2 -2) (expt -2/3 3) (expt 0 0) (expt 2.0 3) (expt 0.0 0) (expt 4 0.5))
; expect: 1024 1/4 -8/27 1 8.0 1.0 2.0
(show (expt 8/27 2/3) (expt 0 1/2) (expt +i 3) (expt 1+i -2) (expt -1 (+ (expt 10 30) 1)))
; expect: 4/9 0 -i -1/2i -1
(show (expt -1.0 (+ (expt 10 30) 1)) (expt 0.5 (expt 10 30)))  ; expect: -1.0 0.0
(show (sqrt 16) (sqrt 4/9) (sqrt -4) (sqrt 2.25) (sqrt -3-4i) (sqrt 2))
; expect: 4 2/3 +2i 1.5 1-2i 1.4142135623730951
(show (exp 0) (log 1) (sin 0) (cos 0) (acos 1) (atan 0 1) (log 1000 10) (log 8 2) (log 0.0))
; expect: 1 0 0 1 0 0 3.0 3.0 -inf.0
(show (atan 1 1) (atan -0.0 -1) (log -1))
; expect: 0.7853981633974483 -3.141592653589793 0.0+3.141592653589793i
(show (real? (asin 2)) (real? (expt -8 1/3)) (real? (asin 0.5)))  ; expect: #f #f #t

;; An exact argument may be far outside the range of flonums.
(show (round (log (expt 10 1000))) (round (log (sqrt (+ (expt 10 600) 1)) 10)))
; expect: 2303.0 300.0

(show (expt 0 -1))  ; expect: #<condition expt: division by zero>
(show (expt 3 (expt 10 12)))
; expect: #<condition expt: the result is too large: an exact integer has at most 16777216 bits>
(show (ash 1 (expt 10 12)))
; expect: #<condition ash: the result is too large: an exact integer has at most 16777216 bits>
(show (expt 1+i (expt 10 12)))
; expect: #<condition expt: the result is too large: an exact integer has at most 16777216 bits>
(show (expt (expt 12345 5001) 1/5001) (exact? (expt (expt 3 70000) 1/5001))
      (expt (expt 7 900) 1/300))
; expect: 12345 #f 343
(show (= (expt (expt (+ (expt 10 200) 1) 3) 1/3) (+ (expt 10 200) 1)))  ; expect: #t
