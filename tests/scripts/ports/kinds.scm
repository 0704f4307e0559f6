(define (describe port)
  (write (cons port (map (lambda (is?) (is? port))
                         (list textual-port? binary-port? input-port-open? output-port-open?))))
  (newline))

(describe (open-input-string ""))  ; expect: (#<input port> #t #f #t #f)
(describe (open-output-bytevector))  ; expect: (#<binary output port> #f #t #f #t)
(describe (current-error-port))  ; expect: (#<output port stderr> #t #t #f #t)
(describe (call-with-port (open-output-string) values))  ; expect: (#<closed output port> #t #f #f #f)
