(include "../fixtures/show.scm")

(show (map floor '(2.7 -2.7 7/2 -7/2 3)) (map ceiling '(2.2 -2.2 7/2 -7/2)))
; expect: (2.0 -3.0 3 -4 3) (3.0 -2.0 4 -3)
(show (map truncate '(2.7 -2.7 -7/2)) (map round '(0.5 1.5 -2.5 5/2 7/2 -5/2 8/3)))
; expect: (2.0 -2.0 -3) (0.0 2.0 -2.0 2 4 -2 3)
(show (numerator -6/4) (denominator -6/4) (denominator 0) (denominator 0.75))  ; expect: -3 2 1 4.0
(show (rationalize 22/70 1/10) (rationalize -3/10 1/10) (rationalize 1/4 1/4) (rationalize 3/4 0))
; expect: 1/3 -1/3 0 3/4
(show (rationalize 0.26 1/50) (rationalize 3 +inf.0) (rationalize +inf.0 1))
; expect: 0.25 0.0 +inf.0

;; An exact number becomes the nearest flonum, or the even one of two.
(define (nearest q) (exact (inexact q)))
(define tie (+ (expt 2 200) (expt 2 147)))
(show (= (nearest tie) (expt 2 200)) (= (nearest (+ tie (expt 2 145))) (+ tie (expt 2 147))))
; expect: #t #t
(show (inexact (expt 2 -1075)) (inexact (* -3 (expt 2 -1076))) (inexact (- (expt 2 1024) 1)))
; expect: 0.0 -5.0e-324 +inf.0
