;;; Guile's small combinators, its hooks, and the properties that any object can have.

(define-library (segue internal guile procedures)
  (export *unspecified* unspecified? noop ->bool and=> compose negate procedure-name
          make-hook hook? hook-empty? add-hook! remove-hook! reset-hook! run-hook hook->list
          object-property set-object-property! object-properties set-object-properties!
          make-object-property gc cons-source supports-source-properties?
          (rename (object-property procedure-property) (object-properties procedure-properties)
                  (set-object-property! set-procedure-property!)
                  (set-object-properties! set-procedure-properties!)
                  (object-property symbol-property) (set-object-property! set-symbol-property!)
                  (object-property source-property) (object-properties source-properties)
                  (set-object-property! set-source-property!)
                  (set-object-properties! set-source-properties!)
                  (hash-by-identity object-address)))
  (import (scheme base) (only (srfi 17) getter-with-setter) (segue internal ranges)
          (only (segue builtins) void delq assq-ref hash-by-identity %procedure-name %fail)
          (only (segue internal everyday) assq-set!) (only (segue internal tails) alist-copy)
          (only (srfi 69) make-hash-table) (only (segue internal guile-tables) hashq-ref hashq-set!))
  (begin
    ;; The value of an expression that has no useful one.
    (define *unspecified* (void))

    ;; Returns true if `obj` is the unspecified value.
    (define (unspecified? obj) (eq? obj *unspecified*))

    ;; Returns its first argument, or false if it has none.
    (define (noop . objs) (and (pair? objs) (car objs)))

    ;; Returns false if `obj` is false, and otherwise true.
    (define (->bool obj) (and obj #t))

    ;; Returns the result of `proc` on `value`, or false if `value` is false.
    (define (and=> value proc) (and value (proc value)))

    ;; Returns a procedure that calls the last procedure, then the one before on its values, and so on.
    (define (compose proc . procs)
      (if (null? procs)
          proc
          (let ((inner (apply compose procs)))
            (lambda arguments (call-with-values (lambda () (apply inner arguments)) proc)))))

    ;; Returns a procedure that is true where `pred` is false.
    (define (negate pred) (lambda arguments (not (apply pred arguments))))

    ;; Returns the name of `procedure` as a symbol, or false.
    (define (procedure-name procedure)
      (or (object-property procedure 'name) (%procedure-name procedure)))

    ;; Does nothing. When the collector runs makes no difference to a program.
    (define (gc) (void))

    (define-record-type hook
      (hook-of arity procedures)
      is-hook?
      (arity arity-of)
      (procedures procedures-of set-procedures!))

    ;; Returns an empty hook: a list of procedures that take `arity` arguments, or none.
    (define (make-hook . arity) (optional ('make-hook arity) ((arity 0)) (hook-of arity '())))

    ;; Returns true if `obj` is a hook.
    (define (hook? obj) (is-hook? obj))

    ;; Returns true if `hook` has no procedures.
    (define (hook-empty? hook) (null? (procedures-of hook)))

    ;; Returns a list of the procedures of `hook`.
    (define (hook->list hook) (list-copy (procedures-of hook)))

    ;; Puts `proc` first in `hook`, or last if `at-end?` is true.
    (define (add-hook! hook proc . at-end?)
      (optional ('add-hook! at-end?) ((at-end? #f))
        (let ((others (delq proc (procedures-of hook))))
          (set-procedures! hook (if at-end? (append others (list proc)) (cons proc others))))))

    ;; Takes `proc` out of `hook`.
    (define (remove-hook! hook proc) (set-procedures! hook (delq proc (procedures-of hook))))

    ;; Takes every procedure out of `hook`.
    (define (reset-hook! hook) (set-procedures! hook '()))

    ;; Calls each procedure of `hook` on `arguments`.
    (define (run-hook hook . arguments)
      (unless (= (length arguments) (arity-of hook))
        (%fail 'run-hook "this hook takes another number of arguments:" (arity-of hook)))
      (for-each (lambda (proc) (apply proc arguments)) (procedures-of hook)))

    (define properties (make-hash-table eq?))

    ;; Returns the association list of the properties of `obj`.
    (define (object-properties obj) (hashq-ref properties obj '()))

    ;; Makes `alist` the properties of `obj`, which is then never collected.
    (define (set-object-properties! obj alist) (hashq-set! properties obj alist))

    ;; Returns the property `key` of `obj`, or false.
    (define (object-property obj key) (assq-ref (object-properties obj) key))

    ;; Makes `value` the property `key` of `obj`, which is then never collected.
    (define (set-object-property! obj key value)
      (set-object-properties! obj (assq-set! (object-properties obj) key value))
      value)

    ;; Returns true if `obj` is of a type to which Guile's reader gives source properties.
    (define (supports-source-properties? obj)
      (or (pair? obj) (vector? obj) (string? obj) (bytevector? obj)))

    ;; Returns a new pair of `head` and `tail` that has the source properties of `original`.
    (define (cons-source original head tail)
      (let ((pair (cons head tail)) (inherited (object-properties original)))
        (unless (null? inherited)
          (set-object-properties! pair (alist-copy inherited)))
        pair))

    ;; Returns a procedure that gives an object's value for a new property, or false.
    ;; `(set! (property obj) value)` sets it.
    (define (make-object-property)
      (let ((table (make-hash-table eq?)))
        (getter-with-setter (lambda (obj) (hashq-ref table obj #f))
                            (lambda (obj value) (hashq-set! table obj value)))))))
