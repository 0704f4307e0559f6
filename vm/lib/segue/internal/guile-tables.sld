;;; Hash tables under the names of Guile. The `hashq` and `hashv` procedures compare by identity,
;;; whatever the table was made for.

(define-library (segue internal guile-tables)
  (export hash-ref hash-set! hash-remove! hashq-ref hashq-set! hashq-remove!
          hashv-ref hashv-set! hashv-remove!
          hash-clear! hash-fold hash-for-each hash-map->list hash-count)
  (import (segue builtins) (segue internal tables))
  (begin
    ;; Returns the value of `key` in `table`, or else `default`, or false.
    (define hash-ref
      (case-lambda
        ((table key) (table-ref 'hash-ref table key #f))
        ((table key default) (table-ref 'hash-ref table key default))))

    ;; Makes `value` the value of `key` in `table`.
    (define (hash-set! table key value) (table-set! 'hash-set! table key value))

    ;; Removes `key` from `table`, if it is there.
    (define (hash-remove! table key) (table-delete! 'hash-remove! table key))

    ;; Returns the value in `table` of the key that is `eq?` to `key`, or else `default`, or false.
    (define hashq-ref
      (case-lambda
        ((table key) (hashq-ref table key #f))
        ((table key default) (%table-ref (check-table 'hashq-ref table) key default #t))))

    ;; Makes `value` the value in `table` of the key that is `eq?` to `key`.
    (define (hashq-set! table key value) (%table-set! (check-table 'hashq-set! table) key value #t))

    ;; Removes from `table` the key that is `eq?` to `key`, if it is there.
    (define (hashq-remove! table key) (%table-delete! (check-table 'hashq-remove! table) key #t))

    ;; Returns the value in `table` of the key that is `eqv?` to `key`, or else `default`, or false.
    (define hashv-ref
      (case-lambda
        ((table key) (hashv-ref table key #f))
        ((table key default) (%table-ref (check-table 'hashv-ref table) key default #t))))

    ;; Makes `value` the value in `table` of the key that is `eqv?` to `key`.
    (define (hashv-set! table key value) (%table-set! (check-table 'hashv-set! table) key value #t))

    ;; Removes from `table` the key that is `eqv?` to `key`, if it is there.
    (define (hashv-remove! table key) (%table-delete! (check-table 'hashv-remove! table) key #t))

    ;; Removes every key from `table`.
    (define (hash-clear! table) (hash-table-clear! (check-table 'hash-clear! table)))

    ;; Calls `(proc key value result)` on each entry of `table`, with `initial` as the first result,
    ;; and returns the last result.
    (define (hash-fold proc initial table) (table-fold 'hash-fold table proc proc initial))

    ;; Calls `proc` on each key of `table` and its value.
    (define (hash-for-each proc table) (table-walk 'hash-for-each table proc))

    ;; Returns a list of the results of `proc` on each key of `table` and its value.
    (define (hash-map->list proc table) (table-map 'hash-map->list table proc))

    ;; Returns the number of entries of `table` whose key and value satisfy `pred`.
    (define (hash-count pred table)
      (table-fold 'hash-count table pred
                  (lambda (key value n) (if (pred key value) (+ n 1) n))
                  0))))
