;;; The environment of the top level. Its procedures are builtins that declare this library.

(define-library (scheme repl))
