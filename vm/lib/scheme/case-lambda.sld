;;; Procedures with a body for each number of arguments.

(define-library (scheme case-lambda)
  (re-export (only (segue builtins) case-lambda)))
