;;; Guile's extensions of SRFI 9: records that are changed by copying.

(define-library (srfi 9 gnu)
  (re-export (srfi 9))
  (export define-immutable-record-type set-field set-fields set-record-type-printer!)
  (import (segue builtins) (only (segue internal mapping) map)
          (only (segue internal printing) record-writer))
  (begin
    ;; Returns a copy of `record` with `value` in the field that `getter` reads. Applied to a record
    ;; whose fields hold their own indices, the getter tells which field that is.
    (define (copy-with record getter value)
      (getter record)
      (let* ((type (%record-type-of record))
             (indices (iota (length (%record-type-ref type 1))))
             (changed (getter (apply %record type indices))))
        (apply %record type
               (map (lambda (k) (if (eqv? k changed) value (%record-ref record type k 'set-field)))
                    indices))))

    ;; Returns a copy of `record` with `value` in the field that the getters lead to, one by one.
    (define-syntax set-field
      (syntax-rules ()
        ((_ record () value) value)
        ((_ record (getter more ...) value)
         (let ((outer record))
           (copy-with outer getter (set-field (getter outer) (more ...) value))))))

    ;; As `set-field`, for several fields, each given as `((getter ...) value)`.
    (define-syntax set-fields
      (syntax-rules ()
        ((_ record) record)
        ((_ record (getters value) more ...) (set-fields (set-field record getters value) more ...))))

    ;; As `define-record-type`, where a field's setter returns a changed copy of the record.
    (define-syntax define-immutable-record-type
      (syntax-rules ()
        ((_ type constructor predicate (field getter setter ...) ...)
         (begin (define-record-type type constructor predicate (field getter) ...)
                (define-copier getter setter ...) ...))))

    (define-syntax define-copier
      (syntax-rules ()
        ((_ getter) (begin))
        ((_ getter setter) (define (setter record value) (copy-with record getter value)))))

    ;; Has the records of `type` written and displayed by `(printer record port)`.
    (define (set-record-type-printer! type printer)
      (%check-procedure 'set-record-type-printer! printer)
      (record-writer type (lambda (record port print) (printer record port))))))
