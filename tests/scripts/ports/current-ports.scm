(define (show obj) (write obj) (newline))

(define port (open-output-string))
(parameterize ((current-output-port port)) (display "inside"))
(show (get-output-string port))  ; expect: "inside"
(show (with-input-from-string "(1 2) 3" read))  ; expect: (1 2)

;; An escape puts the port back, and re-entry redirects it again.
(define again #f)
(show (call/cc (lambda (escape)
                 (with-output-to-string
                   (lambda ()
                     (display "a")
                     (call/cc (lambda (k) (set! again k) (escape 'left)))
                     (display "b"))))))  ; expect: left
(again #f)  ; expect: "ab"
