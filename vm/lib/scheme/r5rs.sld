;;; The names of R5RS. Beside these, it exports the builtins that declare it.

(define-library (scheme r5rs)
  (re-export
   (only (scheme base)
         ... => _ else unquote unquote-splicing syntax-rules * + - / < <= = > >= abs and append
         apply assoc assq assv begin boolean? caar cadr call-with-current-continuation
         call-with-values car case cdar cddr cdr ceiling char->integer char-ready? char<=? char<?
         char=? char>=? char>? char? close-input-port close-output-port complex? cond cons
         current-input-port current-output-port define define-syntax denominator do dynamic-wind
         eof-object? eq? equal? eqv? even? exact? expt floor for-each gcd if inexact? input-port?
         integer->char integer? lambda lcm length let let* let-syntax letrec letrec-syntax list
         list->string list->vector list-ref list-tail list? make-string make-vector map max member
         memq memv min modulo negative? newline not null? number->string number? numerator odd? or
         output-port? pair? peek-char positive? procedure? quasiquote quote quotient rational?
         rationalize read-char real? remainder reverse round set! set-car! set-cdr! string
         string->list string->number string->symbol string-append string-copy string-fill!
         string-length string-ref string-set! string<=? string<? string=? string>=? string>?
         string? substring symbol->string symbol? truncate values vector vector->list vector-fill!
         vector-length vector-ref vector-set! vector? write-char zero?)
   (except (scheme char) char-foldcase digit-value string-downcase string-foldcase string-upcase)
   (scheme complex)
   (scheme cxr)
   (only (scheme eval) eval)
   (except (scheme file) delete-file file-exists? open-binary-input-file open-binary-output-file)
   (except (scheme inexact) finite? infinite? nan?)
   (only (scheme lazy) delay force)
   (scheme load)
   (scheme read)
   (scheme repl)
   (only (scheme write) display write)))
