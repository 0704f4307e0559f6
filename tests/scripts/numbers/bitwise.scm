(include "../fixtures/show.scm")

(show (bitwise-and 12 10) (bitwise-ior 12 10) (bitwise-xor 12 10) (bitwise-not 12) (logand) (logor))
; expect: 8 14 6 -13 -1 0
(show (logand (- (expt 2 70)) (- (expt 2 71) 1)) (logxor -1 (expt 2 64)))
; expect: 1180591620717411303424 -18446744073709551617
(show (ash 1 64) (ash -5 -1) (ash -5 -500) (ash (expt 2 70) -69) (ash (- -1 (expt 2 70)) -70))
; expect: 18446744073709551616 -3 -1 2 -2
(show (bitwise-arithmetic-shift-left 3 61) (bitwise-arithmetic-shift-right 16 2)
      (ash 0 (expt 10 12)))
; expect: 6917529027641081856 4 0
(show (logcount 13) (logcount -2) (bitwise-bit-count -1) (integer-length 255) (integer-length -256))
; expect: 3 1 -1 8 8
(show (logbit? 2 4) (logbit? 500 -1) (bitwise-bit-set? 4 1) (logtest 6 1))  ; expect: #t #t #f #f
(show (logand 1 1.0))  ; expect: #<condition logand: expected an exact integer, got 1.0>
