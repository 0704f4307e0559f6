;;; SRFI 8: binding multiple values.

(define-library (srfi 8)
  (export receive)
  (import (segue builtins))
  (begin
    ;; Binds `formals`, as a `lambda` would, to the values of `expression`, and runs the body.
    (define-syntax receive
      (syntax-rules ()
        ((_ formals expression body ...) (let-values ((formals expression)) body ...))))))
