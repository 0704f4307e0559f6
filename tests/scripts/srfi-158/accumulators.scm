(import (segue) (srfi 158))
(include "../fixtures/show.scm")
(define (feed accumulator . items)
  (for-each accumulator items)
  (accumulator (eof-object)))
(define-syntax-rule (try accumulator ...) (show (feed accumulator 2 3) ...))

(try (make-accumulator + 10 -) (count-accumulator) (sum-accumulator) (product-accumulator))  ; expect: -15 2 5 6
(try (list-accumulator) (reverse-list-accumulator) (vector-accumulator) (reverse-vector-accumulator))
; expect: (2 3) (3 2) #(2 3) #(3 2)
(try (vector-accumulator! (vector 0 0 0) 1) (bytevector-accumulator) (bytevector-accumulator! (bytevector 0 0 0) 0))
; expect: #(0 2 3) #u8(2 3) #u8(2 3 0)
(show (feed (string-accumulator) #\o #\k))  ; expect: "ok"
