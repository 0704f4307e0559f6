(include "../fixtures/show.scm")

(show (fx+ 1 2) (fx- 1) (fx* 3 4) (fxquotient -7 2) (fxremainder -7 2) (fxmodulo -7 2) (fxsll 1 4))
; expect: 3 -1 12 -3 -1 1 16
(show (fx< 1 2 3) (fx=? 1 2) (fxzero? 0) (fxodd? -1) (fxmax 1 3 2) (fxand 6 3))
; expect: #t #f #t #t 3 2
(show (fl+ 1.0 2.5) (fl- 1.0) (fl/ 2.0) (fl<? 1.0 2.0) (flsqrt 9.0) (flround 2.5))
; expect: 3.5 -1.0 0.5 #t 3.0 2.0
(show (fixnum->flonum 2) (flonum->fixnum -2.7) (flonum? 1) (fixnum? (expt 2 61)))
; expect: 2.0 -2 #f #f
(show (fx+ (greatest-fixnum) 1))  ; expect: #<condition fx+: the result is too large for a fixnum>
(show (fl+ 1.0 2))  ; expect: #<condition fl+: expected a flonum, got 2>
