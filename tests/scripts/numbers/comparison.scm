(include "../fixtures/show.scm")

(show (= 1 1.0 2/2) (< 1 3/2 2.0) (< 1 1) (<= 1 1 2) (> 3 2 2) (>= 3 2 2) (= 1+2i 1.0+2.0i))
; expect: #t #t #f #t #f #t #t
(show (= +nan.0 +nan.0) (< 1 +nan.0) (>= 1/2 +nan.0) (< -inf.0 (- (expt 10 400)) +inf.0))
; expect: #f #f #f #t

;; An exact number is never rounded to be compared.
(show (= 9007199254740993 9007199254740992.0) (> 9007199254740993 9007199254740992.0) (= 1/10 0.1))
; expect: #f #t #f
(show (max 1 5 3) (max 4 2.0) (min 1/2 1) (min 1 +nan.0))  ; expect: 5 4.0 1/2 +nan.0
(show (< 2 1 'x))  ; expect: #<condition <: expected a real number, got x>
(show (< +i 1))  ; expect: #<condition <: expected a real number, got +i>
