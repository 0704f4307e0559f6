(include "../fixtures/show.scm")

(show 100.0 0.1 -0.0 1e20 1e21 1.5e300 1e-7 1.25e-8)
; expect: 100.0 0.1 -0.0 100000000000000000000.0 1.0e+21 1.5e+300 0.0000001 1.25e-8
(show (number->string 255 16) (number->string -5/8 2) (number->string 2.75 2)
      (number->string 35 36))
; expect: "ff" "-101/1000" "10.11" "z"
(show (string->number "ff" 16) (string->number "#b101" 16) (string->number "1e2")
      (string->number "#e.5"))
; expect: 255 5 100.0 1/2
(show (string->number "") (string->number "1/0") (string->number "twelve") (string->number "-"))
; expect: #f #f #f #f
(show (number->string 1 37))
; expect: #<condition number->string: expected a radix from 2 to 36, got 37>
(show (string->number "#e1e999999999"))
; expect: #<condition string->number: the number is too large>

(define (survives? x) (eqv? x (string->number (number->string x))))
(show (every survives? (list 5e-324 1.7976931348623157e308 (/ 1.0 3) (expt 7 99) -1/3+2.5i +inf.0-inf.0i)))
; expect: #t
