;;; The everyday names of Chez and Guile programs. Beside these, it exports the builtins that
;;; declare it.

(define-library (segue extras)
  (re-export
   (except (srfi 1) break break!)
   (srfi 2)
   (srfi 8)
   (srfi 26)
   (srfi 69)
   (srfi 111)
   (only (segue builtins) exact->inexact inexact->exact)
   (segue internal everyday)
   (segue internal loops)
   (segue internal folds)
   (segue internal filters)
   (segue internal quantifiers)
   (segue internal sorting)
   (segue internal scanning)
   (segue internal r6rs-tables)
   (segue internal guile-tables)
   (segue internal ports)
   (segue internal system)
   (segue internal format)))
