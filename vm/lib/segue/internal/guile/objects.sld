;;; Guile's procedural interface to records, its first-class variables, and its bit vectors.

(define-library (segue internal guile objects)
  (export make-record-type record-constructor record-predicate record-accessor record-modifier
          record? record-type? record-type-descriptor record-type-name record-type-fields
          struct-ref struct-set! (rename (record? struct?) (record-type-descriptor struct-vtable))
          make-variable make-undefined-variable variable? variable-ref variable-set! variable-bound?
          make-bitvector bitvector list->bitvector bitvector->list bitvector? bitvector-length
          bitvector-ref bitvector-set! bitvector-set-bit! bitvector-clear-bit! bitvector-count
          (rename (bitvector-ref bitvector-bit-set?)))
  (import (scheme base) (segue internal ranges) (segue internal guile optional)
          (prefix (only (rnrs records procedural) record-constructor) r6rs-)
          (only (segue builtins) %make-record-type %record %record? %record-ref %record-set!
                %record-type? %record-type-of %record-type-ref %bitvector-type %fail %fail-as)
          (only (srfi 9 gnu) set-record-type-printer!)
          (only (segue internal quantifiers) list-index) (only (segue internal folds) count))
  (begin
    ;; Returns a new record type with the list of `fields`, after those of `#:parent`. Its records
    ;; are printed by `(printer record port)`, if that is given.
    (define* (make-record-type name fields #:optional printer #:key parent #:allow-other-keys)
      (define type
        (%make-record-type (if (string? name) (string->symbol name) name)
                           (map (lambda (field) (if (pair? field) (cadr field) field)) fields)
                           parent #f #f #f #f #f #t))
      (when printer (set-record-type-printer! type printer))
      type)

    ;; Returns true if `obj` is a record.
    (define (record? obj) (and (%record-type-of obj) #t))

    ;; Returns true if `obj` is a record type.
    (define (record-type? obj) (%record-type? obj))

    ;; Returns the type of `record`.
    (define (record-type-descriptor record)
      (or (%record-type-of record) (%fail 'record-type-descriptor "expected a record, got" record)))

    ;; Returns the name of `type`.
    (define (record-type-name type) (%record-type-ref type 0))

    ;; Returns a list of the names of the fields of `type`.
    (define (record-type-fields type) (list-copy (%record-type-ref type 1)))

    ;; Returns a procedure that makes a record of `type` from a value for each field, or for each of
    ;; a list of `names`. For a constructor descriptor, it is R6RS's.
    (define (record-constructor type . names)
      (if (%record-type? type) (constructor-by-names type names) (r6rs-record-constructor type)))

    (define (constructor-by-names type names)
      (optional ('record-constructor names) ((names (record-type-fields type)))
        (lambda contents
          (unless (= (length contents) (length names))
            (%fail-as 'wrong-count (record-type-name type) "expected a value for each of" names))
          (let ((given (map cons names contents)))
            (apply %record type (map (lambda (field) (cond ((assq field given) => cdr) (else #f)))
                                     (record-type-fields type)))))))

    ;; Returns a predicate for the records of `type`.
    (define (record-predicate type) (lambda (obj) (%record? obj type)))

    ;; As in R6RS, a number counts from the first field that `type` does not inherit.
    (define (field-index who type field)
      (or (if (integer? field)
              (+ field (%record-type-ref type 8))
              (list-index (lambda (name) (eq? name field)) (record-type-fields type)))
          (%fail who "the record type has no field" field)))

    ;; Returns a procedure that reads `field` from a record of `type`.
    (define (record-accessor type field)
      (let ((index (field-index 'record-accessor type field)))
        (lambda (record) (%record-ref record type index 'record-accessor))))

    ;; Returns a procedure that stores into `field` of a record of `type`.
    (define (record-modifier type field)
      (let ((index (field-index 'record-modifier type field)))
        (lambda (record value) (%record-set! record type index value 'record-modifier))))

    ;; Returns the field of `record` at `index`.
    (define (struct-ref record index)
      (%record-ref record (record-type-descriptor record) index 'struct-ref))

    ;; Stores `value` in the field of `record` at `index`.
    (define (struct-set! record index value)
      (%record-set! record (record-type-descriptor record) index value 'struct-set!))

    (define-record-type variable
      (variable-of value)
      is-variable?
      (value value-of set-value!))

    (define unbound (list 'unbound))

    ;; Returns a new variable object that holds `value`.
    (define (make-variable value) (variable-of value))

    ;; Returns a new variable object that holds nothing.
    (define (make-undefined-variable) (variable-of unbound))

    ;; Returns true if `obj` is a variable object.
    (define (variable? obj) (is-variable? obj))

    ;; Returns true if `variable` holds a value.
    (define (variable-bound? variable) (not (eq? (value-of variable) unbound)))

    ;; Returns the value that `variable` holds.
    (define (variable-ref variable)
      (if (variable-bound? variable)
          (value-of variable)
          (%fail-as 'undefined 'variable-ref "this variable has no value")))

    ;; Stores `value` in `variable`.
    (define (variable-set! variable value) (set-value! variable value))

    ;; The reader makes bit vectors too, so the machine keeps their type. Each bit takes a byte.
    (define <bitvector> (%bitvector-type))
    (define (bitvector-of bytes) (%record <bitvector> bytes))
    (define (bytes-of bitvector) (%record-ref bitvector <bitvector> 0 #f))

    (define (bit obj) (if obj 1 0))

    ;; Returns a bit vector of `length` bits, which are set if `fill` is true.
    (define (make-bitvector length . fill)
      (optional ('make-bitvector fill) ((fill #f)) (bitvector-of (make-bytevector length (bit fill)))))

    ;; Returns a bit vector of the list of `booleans`.
    (define (list->bitvector booleans) (bitvector-of (apply bytevector (map bit booleans))))

    ;; Returns a bit vector of `booleans`.
    (define (bitvector . booleans) (list->bitvector booleans))

    ;; Returns a list of the bits of `bitvector`, as booleans.
    (define (bitvector->list bitvector)
      (do ((k (- (bitvector-length bitvector) 1) (- k 1))
           (booleans '() (cons (bitvector-ref bitvector k) booleans)))
          ((< k 0) booleans)))

    ;; Returns true if `obj` is a bit vector.
    (define (bitvector? obj) (%record? obj <bitvector>))

    ;; Returns the number of bits in `bitvector`.
    (define (bitvector-length bitvector) (bytevector-length (bytes-of bitvector)))

    ;; Returns the number of bits that are set in `bitvector`.
    (define (bitvector-count bitvector) (count values (bitvector->list bitvector)))

    ;; Returns true if the bit `k` of `bitvector` is set.
    (define (bitvector-ref bitvector k) (= (bytevector-u8-ref (bytes-of bitvector) k) 1))

    ;; Sets the bit `k` of `bitvector` if `boolean` is true, and otherwise clears it.
    (define (bitvector-set! bitvector k boolean)
      (bytevector-u8-set! (bytes-of bitvector) k (bit boolean)))

    ;; Sets the bit `k` of `bitvector`.
    (define (bitvector-set-bit! bitvector k) (bitvector-set! bitvector k #t))

    ;; Clears the bit `k` of `bitvector`.
    (define (bitvector-clear-bit! bitvector k) (bitvector-set! bitvector k #f))))
