;;; Continuations as MinML has them: bound by `letcc`, and entered by `throw` rather than by a call.

(define-library (segue letcc)
  (import (segue builtins))
  (export letcc throw compose)
  (begin
    ;; Evaluates the body with `k` bound to the current continuation.
    (define-syntax letcc
      (syntax-rules ()
        ((_ k form rest ...) (call/cc (lambda (k) form rest ...)))))

    (define (check-continuation who obj)
      (unless (continuation? obj) (%fail who "expected a continuation, got" obj)))

    ;; Abandons the current continuation, and returns `value` to `k`.
    (define (throw value k)
      (check-continuation 'throw k)
      (k value))

    ;; Returns a continuation that applies `f` to what is thrown to it, and throws the result to `k`.
    ;; `f` runs on the stack of this call, so an exception from it goes to the handlers around it.
    (define (compose f k)
      (%check-procedure 'compose f)
      (check-continuation 'compose k)
      (letcc caller
        (let ((thrown (letcc composed (throw composed caller))))
          (throw (f thrown) k))))))
