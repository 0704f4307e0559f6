;;; The base library of R7RS. Beside these names, it exports the builtins that declare it.

(define-library (scheme base)
  (re-export
   (only (segue builtins)
         ... => _ else unquote unquote-splicing quote quasiquote lambda if set! begin define
         define-values define-record-type define-syntax let-syntax letrec-syntax syntax-rules
         syntax-error let let* letrec letrec* let-values let*-values and or when unless cond case
         do parameterize guard cond-expand include include-ci)
   (only (segue runtime)
         call-with-values dynamic-wind make-parameter with-exception-handler)
   (only (segue internal mapping) map for-each)
   (only (segue internal members) member assoc)
   (segue internal sequences)
   (only (segue internal ports)
         call-with-port current-input-port current-output-port current-error-port)))
