;;; Hash tables under the names of R6RS and Chez.

(define-library (segue internal r6rs-tables)
  (export make-eq-hashtable make-eqv-hashtable make-hashtable
          hashtable-ref hashtable-set! hashtable-delete! hashtable-contains? hashtable-update!
          hashtable-keys hashtable-values hashtable-entries hashtable-cells
          hashtable-copy hashtable-clear! hash-table-for-each hash-table-map)
  (import (segue builtins) (segue internal tables))
  (begin
    ;; Returns a new hash table that compares keys with `eq?`. It grows as needed, whatever `size`.
    (define (make-eq-hashtable . size) (new-table 'make-eq-hashtable eq? hash-by-identity))

    ;; Returns a new hash table that compares keys with `eqv?`. It grows as needed, whatever `size`.
    (define (make-eqv-hashtable . size) (new-table 'make-eqv-hashtable eqv? hash-by-identity))

    ;; Returns a new hash table that hashes keys with `hash-function` and compares them with
    ;; `same?`.
    (define (make-hashtable hash-function same? . size)
      (new-table 'make-hashtable same? hash-function))

    ;; Returns the value of `key` in `table`, or `default`.
    (define (hashtable-ref table key default) (table-ref 'hashtable-ref table key default))

    ;; Makes `value` the value of `key` in `table`.
    (define (hashtable-set! table key value) (table-set! 'hashtable-set! table key value))

    ;; Removes `key` from `table`, if it is there.
    (define (hashtable-delete! table key) (table-delete! 'hashtable-delete! table key))

    ;; Returns true if `key` is in `table`.
    (define (hashtable-contains? table key) (table-has? 'hashtable-contains? table key))

    ;; Gives `key` the result of `proc` on its value in `table`, or on `default`.
    (define (hashtable-update! table key proc default)
      (%check-procedure 'hashtable-update! proc)
      (let ((value (proc (table-ref 'hashtable-update! table key default))))
        (table-set! 'hashtable-update! table key value)))

    ;; Returns a vector of the keys of `table`, in the order they were added.
    (define (hashtable-keys table)
      (list->vector (hash-table-keys (check-table 'hashtable-keys table))))

    ;; Returns a vector of the values of `table`, in the order their keys were added.
    (define (hashtable-values table)
      (list->vector (hash-table-values (check-table 'hashtable-values table))))

    ;; Returns two vectors: the keys of `table`, and their values.
    (define (hashtable-entries table)
      (check-table 'hashtable-entries table)
      (values (hashtable-keys table) (hashtable-values table)))

    ;; Returns a vector of new pairs of each key and value of `table`.
    (define (hashtable-cells table)
      (list->vector (hash-table->alist (check-table 'hashtable-cells table))))

    ;; Returns a new hash table with the keys, values and equivalence of `table`. Every table is
    ;; mutable.
    (define (hashtable-copy table . mutable?) (hash-table-copy (check-table 'hashtable-copy table)))

    ;; Removes every key from `table`.
    (define (hashtable-clear! table . size)
      (hash-table-clear! (check-table 'hashtable-clear! table)))

    ;; Calls `proc` on each key of `table` and its value.
    (define (hash-table-for-each table proc) (table-walk 'hash-table-for-each table proc))

    ;; Returns a list of the results of `proc` on each key of `table` and its value.
    (define (hash-table-map table proc) (table-map 'hash-table-map table proc))))
