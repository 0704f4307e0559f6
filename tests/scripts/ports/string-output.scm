(define (show obj) (write obj) (newline))

(define port (open-output-string))
(write-string "abcλe" port 2 4)
(write-char #\é port)
(show (get-output-string port))  ; expect: "cλé"
(fresh-line port)
(fresh-line port)
(show (get-output-string port))  ; expect: "cλé\n"

(define long
  (call-with-output-string
    (lambda (port) (do ((n 0 (+ n 1))) ((= n 100000)) (write (modulo n 10) port)))))
(show (list (string-length long) (substring long 99990 100000)))  ; expect: (100000 "0123456789")
