(define (show . objs) (write objs) (newline))

(define in (open-input-bytevector (bytevector 1 2 3 4 5 6)))
(define target (make-bytevector 5 0))
(show (peek-u8 in) (read-u8 in) (u8-ready? in) (read-bytevector 2 in))  ; expect: (1 1 #t #u8(2 3))
(show (read-bytevector! target in 1) target)  ; expect: (3 #u8(0 4 5 6 0))
(show (read-u8 in) (read-bytevector 1 in) (read-bytevector! target in))
; expect: (#<eof> #<eof> #<eof>)

(define out (open-output-bytevector))
(write-u8 255 out)
(write-bytevector (bytevector 1 2 3 4) out 1 3)
(show (get-output-bytevector out))  ; expect: (#u8(255 2 3))
