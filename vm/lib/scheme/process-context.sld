;;; The command line, environment variables and exiting. Beside `exit`, it exports the builtins that
;;; declare it.

(define-library (scheme process-context)
  (re-export (only (segue internal system) exit)))
