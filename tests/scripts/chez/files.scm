(import (chezscheme))
(with-output-to-file "kept" (lambda () (display 1)) '(replace buffered))
(with-output-to-file "kept" (lambda () (display 2)) '(append))
(write (call-with-input-file "kept" read))  ; expect: 12

(write (list (delete-file "kept") (delete-file "kept")))  ; expect: (#t #f)
(write (guard (raised (#t (i/o-file-does-not-exist-error? raised))) (delete-file "kept" #t)))
; expect: #t

#!eof

Nothing from here on is read, so it needn't be Scheme :-)
