;;; Unicode case and character classes. Its procedures are builtins that declare this library.

(define-library (scheme char))
