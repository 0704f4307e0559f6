;;; What Chez Scheme keeps with symbols: property lists, unique names and top-level values.

(define-library (segue internal chez-symbols)
  (export putprop getprop remprop property-list gensym? gensym->unique-string
          top-level-value top-level-bound? define-top-level-value set-top-level-value!)
  (import (segue builtins) (only (segue internal folds) fold-right))
  (begin
    (define (check-symbol who obj)
      (if (symbol? obj) obj (%fail-as 'wrong-type who "expected a symbol, got" obj)))

    ;; An association list for each symbol, newest first.
    (define properties (%make-table 0 eq? hash-by-identity))

    (define (properties-of who symbol) (%table-ref properties (check-symbol who symbol) '()))

    ;; Makes `value` the value of `key` in the property list of `symbol`.
    (define (putprop symbol key value)
      (let* ((entries (properties-of 'putprop symbol)) (entry (assq key entries)))
        (if entry
            (set-cdr! entry value)
            (%table-set! properties symbol (acons key value entries)))))

    ;; Returns the value of `key` in the property list of `symbol`, or else `default` or false.
    (define getprop
      (case-lambda
        ((symbol key) (getprop symbol key #f))
        ((symbol key default)
         (let ((entry (assq key (properties-of 'getprop symbol))))
           (if entry (cdr entry) default)))))

    ;; Removes `key` from the property list of `symbol`.
    (define (remprop symbol key)
      (let ((entries (properties-of 'remprop symbol)))
        (%table-set! properties symbol (remq (assq key entries) entries))))

    ;; Returns a new list in which the keys of `symbol` alternate with their values.
    (define (property-list symbol)
      (fold-right (lambda (entry rest) (cons* (car entry) (cdr entry) rest))
                  '()
                  (properties-of 'property-list symbol)))

    ;; Returns true if `obj` is a symbol that `string->symbol` would not return.
    (define (gensym? obj)
      (and (symbol? obj) (not (eq? obj (string->symbol (symbol->string obj))))))

    (define unique-strings (%make-table 0 eq? hash-by-identity))

    ;; Returns a string that no other gensym of this run has.
    (define (gensym->unique-string symbol)
      (unless (gensym? symbol) (%fail 'gensym->unique-string "expected a gensym, got" symbol))
      (unless (%table-ref unique-strings symbol #f)
        (%table-set! unique-strings symbol (format "segue-~a" (hash-table-size unique-strings))))
      (string-copy (%table-ref unique-strings symbol #f)))

    ;; Returns the value of the variable `symbol` in `environment`, or at the top level.
    (define (top-level-value symbol . environment)
      (apply eval (check-symbol 'top-level-value symbol) environment))

    ;; Returns true if `symbol` names a variable with a value in `environment`, or at the top level.
    (define (top-level-bound? symbol . environment)
      (check-symbol 'top-level-bound? symbol)
      (guard (error ((and (condition? error) (memq (%condition-kind error) '(undefined syntax)))
                     #f))
        (apply eval symbol environment)
        #t))

    ;; The value goes in a procedure, because `eval` would copy quoted data.
    (define (store! keyword symbol value environment)
      (apply eval (list keyword symbol (list (lambda () value))) environment))

    ;; Defines the variable `symbol` in `environment`, or at the top level.
    (define (define-top-level-value symbol value . environment)
      (store! #'define (check-symbol 'define-top-level-value symbol) value environment))

    ;; Assigns the variable `symbol` in `environment`, or at the top level, defining it if need be.
    (define (set-top-level-value! symbol value . environment)
      (store! #'define (check-symbol 'set-top-level-value! symbol) value environment))))
