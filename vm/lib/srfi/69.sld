;;; SRFI 69: hash tables. Every walk over one goes in the order its keys were added.

(define-library (srfi 69)
  (export make-hash-table alist->hash-table
          hash-table-ref hash-table-ref/default hash-table-set! hash-table-delete!
          hash-table-exists? hash-table-update! hash-table-update!/default
          hash-table-walk hash-table-fold hash-table-merge!)
  (re-export
   (only (segue builtins)
         hash-table? hash-table-equivalence-function hash-table-hash-function hash-table-size
         hash-table-keys hash-table-values hash-table->alist hash-table-copy
         hash string-hash string-ci-hash hash-by-identity))
  (import (segue builtins) (segue internal tables))
  (begin
    ;; Returns a new hash table that compares keys with `same?`, or with `equal?`. An equivalence of
    ;; your own needs a `hash-function` that agrees with it. A size, as Guile takes, is ignored.
    (define make-hash-table
      (case-lambda
        (() (make-hash-table equal?))
        ((same?)
         (cond ((fixnum? same?) (make-hash-table))
               ((memq same? (list eq? eqv?)) (make-hash-table same? hash-by-identity))
               ((eq? same? string=?) (make-hash-table same? string-hash))
               ((eq? same? string-ci=?) (make-hash-table same? string-ci-hash))
               (else (make-hash-table same? hash))))
        ((same? hash-function . options) (new-table 'make-hash-table same? hash-function))))

    ;; Returns a table made by `make-hash-table` from `options`, with the pairs of `alist` in it.
    ;; The first pair for a key wins.
    (define (alist->hash-table alist . options)
      (%check-list 'alist->hash-table alist)
      (do ((table (apply make-hash-table options))
           (rest alist (cdr rest)))
          ((null? rest) table)
        (unless (pair? (car rest)) (%fail 'alist->hash-table "expected a list of pairs, got" alist))
        (unless (hash-table-exists? table (caar rest))
          (hash-table-set! table (caar rest) (cdar rest)))))

    (define (lookup who table key failure)
      (let ((value (table-ref who table key absent)))
        (cond ((not (eq? value absent)) value)
              (failure (%check-procedure who failure) (failure))
              (else (%fail who "expected a key that is in the table, got" key)))))

    ;; Returns the value of `key` in `table`. If it has none, calls the thunk `failure`, or raises
    ;; an error.
    (define hash-table-ref
      (case-lambda
        ((table key) (lookup 'hash-table-ref table key #f))
        ((table key failure) (lookup 'hash-table-ref table key failure))))

    ;; Returns the value of `key` in `table`, or `default`.
    (define (hash-table-ref/default table key default)
      (table-ref 'hash-table-ref/default table key default))

    ;; Makes `value` the value of `key` in `table`.
    (define (hash-table-set! table key value) (table-set! 'hash-table-set! table key value))

    ;; Removes `key` from `table`, if it is there.
    (define (hash-table-delete! table key) (table-delete! 'hash-table-delete! table key))

    ;; Returns true if `key` is in `table`.
    (define (hash-table-exists? table key) (table-has? 'hash-table-exists? table key))

    ;; Gives `key` the result of `proc` on what `hash-table-ref` returns for it.
    (define hash-table-update!
      (case-lambda
        ((table key proc) (hash-table-update! table key proc #f))
        ((table key proc failure)
         (%check-procedure 'hash-table-update! proc)
         (hash-table-set! table key (proc (lookup 'hash-table-update! table key failure))))))

    ;; Gives `key` the result of `proc` on its value in `table`, or on `default`.
    (define (hash-table-update!/default table key proc default)
      (%check-procedure 'hash-table-update!/default proc)
      (hash-table-set! table key (proc (table-ref 'hash-table-update!/default table key default))))

    ;; Calls `proc` on each key of `table` and its value.
    (define (hash-table-walk table proc) (table-walk 'hash-table-walk table proc))

    ;; Calls `(proc key value result)` on each entry of `table`, with `initial` as the first result,
    ;; and returns the last result.
    (define (hash-table-fold table proc initial)
      (table-fold 'hash-table-fold table proc proc initial))

    ;; Adds the entries of `other` to `table`, over any with the same keys, and returns `table`.
    (define (hash-table-merge! table other)
      (check-table 'hash-table-merge! table)
      (hash-table-walk (check-table 'hash-table-merge! other)
                       (lambda (key value) (hash-table-set! table key value)))
      table)))
