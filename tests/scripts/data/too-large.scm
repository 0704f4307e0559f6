(include "../fixtures/show.scm")

(define huge (expt 10 15))
(show (make-vector huge))
; expect: #<condition make-vector: out of memory: there is no room for 1000000000000000 elements>
(show (make-string huge))
; expect: #<condition make-string: out of memory: there is no room for 1000000000000000 elements>
(show (make-bytevector huge))
; expect: #<condition make-bytevector: out of memory: there is no room for 1000000000000000 elements>
(show (make-list huge))
; expect: #<condition make-list: out of memory: there is no room for 1000000000000000 elements>
(show (iota huge))
; expect: #<condition iota: out of memory: there is no room for 1000000000000000 elements>
