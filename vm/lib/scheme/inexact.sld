;;; Roots, logarithms and trigonometry. Its procedures are builtins that declare this library.

(define-library (scheme inexact))
