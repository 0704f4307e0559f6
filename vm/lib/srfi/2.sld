;;; SRFI 2: an `and` that can name its values.

(define-library (srfi 2)
  (export and-let*)
  (import (segue builtins))
  (begin
    ;; Evaluates clauses of the form `(name expression)`, `(expression)` or `name` in turn, and
    ;; returns false at the first that is false. Otherwise it runs the body with the names bound.
    (define-syntax and-let*
      (syntax-rules ()
        ((_ ()) #t)
        ((_ () body ...) (let () body ...))
        ((_ ((name expression))) expression)
        ((_ ((expression))) expression)
        ((_ (name)) name)
        ((_ ((name expression) clause ...) body ...)
         (let ((name expression)) (and name (and-let* (clause ...) body ...))))
        ((_ ((expression) clause ...) body ...) (and expression (and-let* (clause ...) body ...)))
        ((_ (name clause ...) body ...) (and name (and-let* (clause ...) body ...)))))))
