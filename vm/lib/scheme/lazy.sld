;;; Promises.

(define-library (scheme lazy)
  (re-export
   (only (segue builtins) delay delay-force)
   (only (segue internal promises) force make-promise promise?)))
