(include "../fixtures/show.scm")

(show (bytevector 1 255) (make-bytevector 2 7) (bytevector-length #u8(1 2 3))
      (bytevector-u8-ref #u8(5 6) 1))
; expect: #u8(1 255) #u8(7 7) 3 6
(show (bytevector-copy #u8(1 2 3) 1) (bytevector-append #u8(1) #u8() #u8(2 3)) (bytevector? #(1)))
; expect: #u8(2 3) #u8(1 2 3) #f
(show (let ((b (bytevector 1 2 3 4))) (bytevector-copy! b 1 b 0 2) (bytevector-u8-set! b 3 9) b))
; expect: #u8(1 1 2 9)
(show (string->utf8 "aλb" 1 2) (utf8->string #u8(97 206 187) 1) (bytevector->u8-list #u8(1 2)))
; expect: #u8(206 187) "λ" (1 2)
(show (bytevector 256))  ; expect: #<condition bytevector: expected a byte, got 256>
(show (utf8->string #u8(97 97 255) 1))
; expect: #<condition utf8->string: expected UTF-8, got an invalid sequence at index 2>
