(include "../fixtures/show.scm")

(show (floor/ 7 2) (floor/ -7 2) (floor/ 7 -2) (floor/ -7 -2))  ; expect: 3 1 -4 1 -4 -1 3 -1
(show (truncate/ 7 2) (truncate/ -7 2) (truncate/ 7 -2) (truncate/ -7.0 -2))
; expect: 3 1 -3 -1 -3 1 3.0 -1.0
(show (div-and-mod -7 2) (div-and-mod -7 -2) (div 7 -2) (mod 7 -2))  ; expect: -4 1 4 1 -3 1
(show (quotient -9 4) (remainder -9 4) (modulo -9 4) (modulo 8 -4) (modulo 9.0 4))
; expect: -2 -1 3 0 1.0
(show (floor-quotient -9 4) (floor-remainder 9 -4) (truncate-quotient 9 -4)
      (truncate-remainder 9 -4))
; expect: -3 -3 -2 1
(show (floor/ (- (expt 10 20)) 7) (modulo -1 (expt 10 20)))
; expect: -14285714285714285715 5 99999999999999999999
(show (gcd) (gcd 0 0) (gcd -12 18) (gcd 0 -5) (lcm) (lcm -4 6) (lcm 4.0 6) (lcm 0 0))
; expect: 0 0 6 5 1 12 12.0 0
(show (exact-integer-sqrt 27) (exact-integer-sqrt (expt 10 40)) (isqrt 99))
; expect: 5 2 100000000000000000000 0 9
(show (expt-mod 2 (expt 10 30) 7) (modulo-expt -2 3 5) (expt-mod 5 0 1))  ; expect: 2 2 0
(show (modulo 1 0))  ; expect: #<condition modulo: division by zero>
(show (quotient 1/2 2))  ; expect: #<condition quotient: expected an integer, got 1/2>
