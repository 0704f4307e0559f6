;;; Files. Beside these names, it exports the builtins that declare it.

(define-library (scheme file)
  (re-export
   (only (segue internal ports)
         call-with-input-file call-with-output-file with-input-from-file with-output-to-file)))
