(define (show . objs) (write objs) (newline))

(with-output-to-file "λ notes" (lambda () (write '(old))))
(with-output-to-file "λ notes" (lambda () (write '(a "é"))))
(call-with-output-file "λ notes" (lambda (port) (display " more" port)) 'append)
(show (with-input-from-file "λ notes" (lambda () (let* ((a (read)) (b (read))) (list a b (read))))))
; expect: (((a "é") more #<eof>))
(show (file-exists? "λ notes") (begin (delete-file "λ notes") (file-exists? "λ notes")))
; expect: (#t #f)

;; A byte-order mark, a stray byte, and a character that the end of the file cuts short.
(call-with-port (open-binary-output-file "bytes")
  (lambda (port) (write-bytevector #u8(#xef #xbb #xbf 97 #xff 32 98 #xe2 #x82) port)))
(show (read-bytevector 4 (open-binary-input-file "bytes")))  ; expect: (#u8(239 187 191 97))
(let ((port (open-input-file "bytes")))
  (show (read port) (read-char port) (read-line port)))  ; expect: (a� #\space "b�")

;; Characters that lie across the edges of the buffer.
(define text (make-string 20000 #\€))
(call-with-output-file "long" (lambda (port) (write text port) (write-string text port)))
(let ((port (open-input-file "long")))
  (show (equal? (read port) text) (equal? (read-line port) text)))  ; expect: (#t #t)
