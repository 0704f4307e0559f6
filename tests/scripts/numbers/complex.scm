(include "../fixtures/show.scm")

(show (+ 1+2i 3-2i) (- 1 +i) (* 1+2i 3+4i) (/ 1+2i 3+4i) (* 2 1.5+i) (/ 2.0+2.0i +i))
; expect: 4 1-i -5+10i 11/25+2/25i 3.0+2.0i 2.0-2.0i
(show (make-rectangular 1 0) (make-rectangular 0 -1/2) (make-polar 2 0) (make-polar 2.0 0.0))
; expect: 1 -1/2i 2 2.0+0.0i
(show (real-part 3-4i) (imag-part 3-4i) (imag-part 1.5) (magnitude 3-4i) (magnitude -5))
; expect: 3 -4 0 5 5
(show (angle 1) (angle -1) (angle +i))  ; expect: 0 3.141592653589793 1.5707963267948966
