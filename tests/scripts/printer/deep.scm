;; Far deeper than a recursive printer or reader could go.
(define depth 100000)
(define nest (do ((n 0 (+ n 1)) (nest '() (list nest))) ((= n depth) nest)))
(define text (with-output-to-string (lambda () (write nest))))

(write (list (string-length text)
             (equal? nest (read (open-input-string text)))
             (string-length (with-output-to-string (lambda () (pretty-print nest))))))
; expect: (200002 #t 200003)
