;;; Clocks. Its procedures are builtins that declare this library.

(define-library (scheme time))
