(define (read-all text)
  (let ((port (open-input-string text)))
    (let loop ((data '()))
      (let ((datum (guard (e ((read-error? e) 'read-error)) (read port))))
        (if (eof-object? datum) (reverse data) (loop (cons datum data)))))))
(define (show text) (write-shared (read-all text)) (newline))

(show "a (b . c) #(1/2 \"s\") #u8(1) #\\λ")  ; expect: (a (b . c) #(1/2 "s") #u8(1) #\λ)
(show "; one\n#| two |# #;three four")  ; expect: (four)
(show "#!fold-case ABC DEF #!no-fold-case GHI")  ; expect: (abc def GHI)
(show "#1=(a #2=#(#1# #2#) . #1#)")  ; expect: (#0=(a #1=#(#0# #1#) . #0#))
(show "1 ) 2 (3")  ; expect: (1 read-error 2 read-error)

;; Reading takes nothing past the datum.
(let ((port (open-input-string "(a) rest")))
  (read port)
  (write (read-line port))  ; expect: " rest"
  (newline))

;; A token may lie across the edge of the reader's window, wherever that falls.
(define sample "#u8(1) λλλ #12=(#12#) #\\λ ,@x 12345 \"a\\\"b\" #true")
(define expected (format "~s" (read-all sample)))
(write (let loop ((spaces 0))
         (or (= spaces 140)
             (and (equal? expected
                          (format "~s" (car (read-all (format "(~v_~a)" spaces sample)))))
                  (equal? '(λλλ) (read-all (format "~v_λλλ" spaces)))
                  (equal? '(#u8(1)) (read-all (format "~v_#u8(1)" spaces)))
                  (loop (+ spaces 1))))))  ; expect: #t
