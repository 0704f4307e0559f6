;;; Procedural macros. A syntax object is a handle on a form that the front end keeps, so each
;;; procedure here is a request to it.

(define-library (segue syntax-case)
  (re-export
   (only (segue builtins)
         syntax-case syntax with-syntax quasisyntax unsyntax unsyntax-splicing identifier-syntax
         define-macro))
  (export
   identifier? bound-identifier=? free-identifier=? datum->syntax syntax->datum syntax->list
   generate-temporaries make-variable-transformer syntax-violation datum with-implicit defmacro
   (rename datum->syntax datum->syntax-object)
   (rename syntax->datum syntax-object->datum))
  (import (segue builtins))
  (begin
    ;; Returns true if `obj` is a syntax object for a name.
    (define (identifier? obj)
      (%syntax 'identifier? obj))

    ;; Returns true if a binding of one identifier would capture the other.
    (define (bound-identifier=? a b)
      (%syntax 'bound-identifier=? a b))

    ;; Returns true if two identifiers have the same meaning where the macro is used.
    (define (free-identifier=? a b)
      (%syntax 'free-identifier=? a b))

    ;; Returns `datum` as syntax whose names mean what they would beside the identifier `context`.
    (define (datum->syntax context datum)
      (%syntax 'datum->syntax context datum))

    ;; Returns `form` as plain data.
    (define (syntax->datum form)
      (%syntax 'syntax->datum form))

    ;; Returns a list of the parts of `form`, which is the syntax of a list.
    (define (syntax->list form)
      (%syntax 'syntax->list form))

    ;; Returns a new identifier for each part of the list `forms`.
    (define (generate-temporaries forms)
      (%syntax 'generate-temporaries forms))

    ;; Returns a transformer that is also given each `(set! keyword value)` form.
    (define (make-variable-transformer procedure)
      (cons 'variable-transformer procedure))

    ;; Reports an error at `subform` if it is given, and otherwise at `form`. `who` may be false.
    (define syntax-violation
      (case-lambda
        ((who message form) (%syntax 'syntax-violation who message form))
        ((who message form subform) (%syntax 'syntax-violation who message (or subform form)))))

    ;; Returns the syntax that `template` builds, as plain data.
    (define-syntax datum
      (syntax-rules ()
        ((_ template) (syntax->datum (syntax template)))))

    ;; Binds each `name` to an identifier that captures that name beside `context`.
    (define-syntax with-implicit
      (syntax-rules ()
        ((_ (context name ...) body ...)
         (with-syntax ((name (datum->syntax (syntax context) 'name)) ...) body ...))))

    ;; As `define-macro`, with the name outside the parameter list.
    (define-syntax defmacro
      (syntax-rules ()
        ((_ name parameters body ...) (define-macro (name . parameters) body ...))))))
