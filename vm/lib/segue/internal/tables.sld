;;; What the three families of hash table procedures share. A table that compares with `eq?`,
;;; `eqv?`, `equal?` or `string=?` is searched by a builtin; any other calls its own procedures.

(define-library (segue internal tables)
  (export new-table check-table table-ref table-set! table-delete! table-has? table-cell absent
          table-fold table-walk table-map)
  (import (segue builtins))
  (begin
    ;; An object that is in no table.
    (define absent (list 'absent))

    ;; Returns an empty table for the equivalence `same?`.
    (define (new-table who same? hash-function)
      (%check-procedure who same?)
      (%check-procedure who hash-function)
      (%make-table (cond ((or (eq? same? eq?) (eq? same? eqv?)) 0)
                         ((or (eq? same? equal?) (eq? same? string=?)) 1)
                         (else 2))
                   same? hash-function))

    ;; Returns `table`, and raises an error for `who` unless it is a hash table.
    (define (check-table who table)
      (if (hash-table? table) table (%fail who "expected a hash table, got" table)))

    ;; Passes `receiver` the key in `table` that is the same as `key`, or else `key`, and its code.
    (define (resolve who table key receiver)
      (let* ((function (hash-table-hash-function (check-table who table)))
             (same? (hash-table-equivalence-function table))
             (code (if (%binary? function) (function key (greatest-fixnum)) (function key))))
        (unless (exact-integer? code)
          (%fail who "expected the hash function to return an exact integer, got" code))
        (let ((code (hash-by-identity code)))
          (let loop ((keys (%table-candidates table code)))
            (cond ((null? keys) (receiver key code))
                  ((same? key (car keys)) (receiver (car keys) code))
                  (else (loop (cdr keys))))))))

    ;; The operands of these macros are variables or constants.
    (define-syntax dispatch
      (syntax-rules ()
        ((_ builtin who table key operand ...)
         (if (%native-table? table)
             (builtin table key operand ...)
             (resolve who table key
                      (lambda (found code) (builtin table found operand ... code)))))))

    ;; Returns the value of `key`, or `default`.
    (define-syntax table-ref
      (syntax-rules ()
        ((_ who table key default) (dispatch %table-ref who table key default))))

    ;; Makes `value` the value of `key`.
    (define-syntax table-set!
      (syntax-rules ()
        ((_ who table key value) (dispatch %table-set! who table key value))))

    ;; Removes `key`.
    (define-syntax table-delete!
      (syntax-rules ()
        ((_ who table key) (dispatch %table-delete! who table key))))

    ;; Returns true if `key` has a value.
    (define (table-has? who table key)
      (not (eq? (table-ref who table key absent) absent)))

    ;; Returns the pair that holds `key` and its value. A missing key gets the value `default`, unless
    ;; that is `absent`, and the result is then false.
    (define (table-cell who table key default)
      (or (dispatch %table-cell who table key)
          (and (not (eq? default absent))
               (begin (table-set! who table key default) (dispatch %table-cell who table key)))))

    ;; Folds `(step key value result)` over the entries that `table` has now, once `proc` is
    ;; checked.
    (define (table-fold who table proc step initial)
      (check-table who table)
      (%check-procedure who proc)
      (do ((entry (%first-entry table) (%next-entry (cdr (cdr entry))))
           (result initial (step (car entry) (car (cdr entry)) result)))
          ((not entry) result)))

    ;; Calls `proc` on each key and its value.
    (define (table-walk who table proc)
      (table-fold who table proc (lambda (key value nothing) (proc key value) nothing) (void)))

    ;; Returns a list of the results of `proc` on each key and its value.
    (define (table-map who table proc)
      (reverse (table-fold who table proc
                           (lambda (key value results) (cons (proc key value) results))
                           '())))))
