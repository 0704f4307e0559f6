(define-syntax try
  (syntax-rules ()
    ((_ form) (guard (e (#t (display e) (newline))) form))))

(define closed (open-input-string "text"))
(close-port closed)
(close-port closed)
(try (read-char closed))
; expect: #<condition read-char: expected an open input port, got #<closed input port>>
(try (display 1 2))
; expect: #<condition display: expected a textual output port, got 2>
(try (read-u8 (open-input-string "")))
; expect: #<condition read-u8: expected a binary input port, got #<input port>>
(try (close-output-port closed))
; expect: #<condition close-output-port: expected an output port, got #<closed input port>>
(try (get-output-string (current-output-port)))
; expect: #<condition get-output-string: expected a string output port, got #<output port stdout>>
(try (write-string "abc" (current-output-port) 2 1))
; expect: #<condition write-string: expected an end in the range 2 to 3, got 1>
(try (with-output-to-string "thunk"))
; expect: #<condition with-output-to-string: expected a procedure, got "thunk">
(try (open-input-file "no/such/file"))
; expect: #<condition open-input-file: no such file or directory: "no/such/file">
(try (open-input-file "."))
; expect: #<condition open-input-file: is a directory: ".">
(write (guard (e (#t (file-error? e))) (delete-file "no/such/file")))  ; expect: #t
