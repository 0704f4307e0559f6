;;; What changes how `write`, `display`, `format` and `pretty-print` show values: the parameters of
;;; Chez Scheme, and procedures that write the records of a type.

(define-library (segue internal printing)
  (export print-graph print-length print-level print-radix pretty-line-length print-gensym
          print-brackets record-writer)
  (import (segue builtins) (only (segue runtime) make-parameter %parameterize))
  (begin
    (define (checked-parameter who value valid? expected)
      (make-parameter value
                      (lambda (new)
                        (if (valid? new) new (%fail who (format "expected ~a, got" expected) new)))))

    (define (limit-parameter who)
      (checked-parameter who #f (lambda (n) (or (not n) (and (fixnum? n) (>= n 0))))
                         "#f or a non-negative fixnum"))

    ;; The parameter for whether `write` puts a datum label on every part that occurs twice.
    (define print-graph (make-parameter #f (lambda (value) (and value #t))))

    ;; The parameter for the most elements of a list or vector that `write` shows, or false.
    (define print-length (limit-parameter 'print-length))

    ;; The parameter for how many lists and vectors deep `write` goes, or false.
    (define print-level (limit-parameter 'print-level))

    ;; The parameter for the radix in which exact rationals are printed.
    (define print-radix
      (checked-parameter 'print-radix 10 (lambda (n) (and (fixnum? n) (<= 2 n 36)))
                         "a radix from 2 to 36"))

    ;; The parameter for the number of columns that `pretty-print` tries to stay within.
    (define pretty-line-length
      (checked-parameter 'pretty-line-length 79 (lambda (n) (and (fixnum? n) (> n 0)))
                         "a positive fixnum"))

    ;; Chez Scheme's parameter for whether gensyms are written with their unique names. Segue always
    ;; writes only the short name, as Chez Scheme does when this is false.
    (define print-gensym (make-parameter #f))

    ;; Chez Scheme's parameter for whether `pretty-print` uses square brackets. Segue never does, as
    ;; Chez Scheme does not when this is false.
    (define print-brackets (make-parameter #f))

    ;; `(record-writer type procedure)` has the records of `type`, and of the types that extend it,
    ;; printed by `(procedure record port print)`. There `(print obj port)` prints a field in the
    ;; style of the whole. `(record-writer type)` returns the procedure that is in use.
    (define record-writer
      (case-lambda
        ((type) (or (%record-writer (check-type type)) write-fields))
        ((type procedure)
         (%check-procedure 'record-writer procedure)
         (%record-writer! (check-type type) procedure)
         (register! print-with-texts))))

    (define (check-type type)
      (if (%record-type? type)
          type
          (%fail-as 'wrong-type 'record-writer "expected a record type, got" type)))

    (define (write-fields record port print)
      (let ((type (%record-type-of record)))
        (fprintf port "#<~a" (%record-type-name type))
        (do ((names (%record-type-ref type 1) (cdr names)) (index 0 (+ index 1)))
            ((null? names) (write-char #\> port))
          (fprintf port " ~a: " (car names))
          (print (%record-ref record type index 'record-writer) port))))

    ;; A list of a record, whether it is displayed, and its text, for each that the printer may meet.
    (define texts (make-parameter '()))

    ;; A record that is met again while its own writer runs stands as its type's name.
    (define (text-of record displayed?)
      (let* ((type (%record-type-of record))
             (inner (format "#<~a ...>" (%record-type-name type)))
             (port (open-output-string)))
        (parameterize ((texts (cons* (list record #t inner) (list record #f inner) (texts))))
          ((%record-writer type) record port (if displayed? display write)))
        (get-output-string port)))

    ;; Makes `call`, to a builtin that prints, again with the texts of the records in its arguments.
    (define (print-with-texts displayed? unused call)
      (let next ((records (%records-awaiting-text (cdr call) displayed?)) (known (texts)))
        (if (null? records)
            (parameterize ((texts known)) (apply (car call) (cdr call)))
            (let ((text (text-of (car records) displayed?)))
              (next (cdr records) (cons (list (car records) displayed? text) known))))))

    ;; Until some type has a writer, `prepare` is false, and the printer does not search for records.
    (define (register! prepare)
      (%print-settings! prepare texts print-graph print-length print-level print-radix
                        pretty-line-length))

    (register! #f)))
