;;; Running a file. Its procedures are builtins that declare this library.

(define-library (scheme load))
