(include "../fixtures/show.scm")

(define-record-type point (make-point y x) point? (x point-x set-point-x!) (y point-y))
(define p (make-point 1 2))
(set-point-x! p 7)
(show (point-x p) (point-y p) (point? p) (point? #(1 2)) (vector? p) (equal? p (make-point 1 7)))
; expect: 7 1 #t #f #f #f
(show (point-x 'p))  ; expect: #<condition point-x: expected a record of type point, got p>

(define b (box 1))
(set-box! b 2)
(show (unbox b) (box? b) (box? p))  ; expect: 2 #t #f
