;;; What `null-environment` sees: the syntax of R5RS.

(define-library (segue internal null)
  (re-export
   (only (segue builtins)
         ... => _ else unquote unquote-splicing quote quasiquote lambda if set! begin define
         define-syntax let-syntax letrec-syntax syntax-rules let let* letrec and or cond case do
         delay)))
