;;; Three and four steps of `car` and `cdr`. Its procedures are builtins that declare this library.

(define-library (scheme cxr))
