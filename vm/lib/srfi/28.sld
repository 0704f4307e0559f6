;;; SRFI 28: format strings.

(define-library (srfi 28)
  (import (segue builtins))
  (export format))
