;;; What Chez Scheme adds to R6RS's hash tables.

(define-library (segue internal chez-tables)
  (export hashtable-cell eq-hashtable? symbol-hashtable?
          (rename (hashtable-cell eq-hashtable-cell) (hashtable-cell symbol-hashtable-cell)))
  (import (segue builtins) (segue internal tables))
  (begin
    ;; Returns the pair of `key` and its value in `table`, after giving it the value `default` if it
    ;; has none. Changing the pair's cdr changes the table.
    (define (hashtable-cell table key default) (table-cell 'hashtable-cell table key default))

    ;; Returns true if `obj` is a hash table that compares keys with `eq?`.
    (define (eq-hashtable? obj)
      (and (hashtable? obj) (eq? (hash-table-equivalence-function obj) eq?)))

    ;; Returns true if `obj` is a hash table that hashes its keys with `symbol-hash`.
    (define (symbol-hashtable? obj)
      (and (hashtable? obj) (eq? (hash-table-hash-function obj) symbol-hash)))))
