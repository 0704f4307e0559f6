;;; How many arguments a procedure takes, as Chez Scheme and Guile ask it.

(define-library (segue internal arity)
  (export procedure-arity-mask procedure-minimum-arity thunk?)
  (import (segue builtins) (only (segue internal folds) fold))
  (begin
    (define (argument-counts who procedure)
      (%check-procedure who procedure)
      (%with-argument-counts procedure values))

    ;; Returns an integer whose bit `n` is set if `procedure` takes `n` arguments.
    (define (procedure-arity-mask procedure)
      (fold (lambda (range mask)
              (let ((end (if (cdr range) (expt 2 (+ (cdr range) 1)) 0)))
                (bitwise-ior mask (- end (expt 2 (car range))))))
            0
            (argument-counts 'procedure-arity-mask procedure)))

    ;; Returns a list of how many arguments `procedure` needs, how many more it can take, and whether
    ;; it takes any number beyond those. Of several clauses, the one that needs the fewest counts.
    (define (procedure-minimum-arity procedure)
      (let ((range (fold (lambda (range best) (if (and best (<= (car best) (car range))) best range))
                         #f
                         (argument-counts 'procedure-minimum-arity procedure))))
        (and range (list (car range) (if (cdr range) (- (cdr range) (car range)) 0) (not (cdr range))))))

    ;; Returns true if `obj` is a procedure that can be called with no arguments.
    (define (thunk? obj) (and (procedure? obj) (odd? (procedure-arity-mask obj))))))
