;;; Evaluating data as code. Its procedures are builtins that declare this library.

(define-library (scheme eval))
