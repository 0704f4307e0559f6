;;; Chez Scheme's library: all of R6RS, and the extensions that ordinary programs use. Those that
;;; `(segue)` already has, such as `format` and `fluid-let`, show through from beneath. Beside these
;;; names, it exports the builtins that declare it.

(define-library (chezscheme)
  (over (segue))
  (re-export
   (rnrs) (rnrs eval) (rnrs mutable-pairs) (rnrs mutable-strings) (rnrs r5rs)
   (only (segue builtins) module import import-only alias meta define-property fluid-let-syntax
         $primitive)
   (rename (only (segue builtins) export-here equal-case) (export-here export) (equal-case case))
   (except (segue internal compile-time) call-with-lookup)
   (segue internal chez-syntax)
   (segue internal chez-records)
   (segue internal chez-tracing)
   (segue internal chez-symbols)
   (segue internal chez-errors)
   (segue internal chez-data)
   (segue internal chez-numbers)
   (segue internal chez-tables)
   (only (segue internal arity) procedure-arity-mask)
   (segue internal chez-ports)
   (segue internal chez-dates)
   (segue internal chez-time)
   (segue internal chez-system)
   (segue internal chez-control)
   (segue internal printing)
   (only (segue internal transcoders) transcoder? utf-16be-codec utf-16le-codec)

   (rename (only (segue) fxand fxior fxxor fxnot greatest-fixnum least-fixnum)
           (fxand fxlogand) (fxior fxlogor) (fxxor fxlogxor) (fxnot fxlognot)
           (greatest-fixnum most-positive-fixnum) (least-fixnum most-negative-fixnum))
   (rename (only (segue) fxior eval) (fxior fxlogior) (eval interpret))
   (rename (only (segue) eval load free-identifier=?)
           (eval compile) (load load-program) (free-identifier=? literal-identifier=?))
   (rename (only (segue) load make-parameter)
           (load load-library) (make-parameter make-thread-parameter))
   (rename (only (segue internal chez-time) add-duration subtract-duration time-difference)
           (add-duration add-duration!) (subtract-duration subtract-duration!)
           (time-difference time-difference!))

   ;; Memory is collected as needed, and a program cannot tell when.
   (rename (only (segue) void) (void collect))
   (rename (only (segue internal records) descriptor?)
           (descriptor? record-constructor-descriptor?))

   ;; One kind of table serves for all. A weak one keeps its keys, since a program must not be able
   ;; to tell when the collector runs.
   (rename (only (segue) hashtable-ref hashtable-set! hashtable-contains? hashtable-delete!
                 hashtable-update! make-eq-hashtable make-eqv-hashtable)
           (hashtable-ref eq-hashtable-ref) (hashtable-set! eq-hashtable-set!)
           (hashtable-contains? eq-hashtable-contains?) (hashtable-delete! eq-hashtable-delete!)
           (hashtable-update! eq-hashtable-update!) (make-eq-hashtable make-weak-eq-hashtable)
           (make-eqv-hashtable make-weak-eqv-hashtable))
   (rename (only (segue) hashtable-ref hashtable-set! hashtable-contains? hashtable-delete!
                 hashtable-update! make-eq-hashtable make-eqv-hashtable)
           (hashtable-ref symbol-hashtable-ref) (hashtable-set! symbol-hashtable-set!)
           (hashtable-contains? symbol-hashtable-contains?)
           (hashtable-delete! symbol-hashtable-delete!) (hashtable-update! symbol-hashtable-update!)
           (make-eq-hashtable make-ephemeron-eq-hashtable)
           (make-eqv-hashtable make-ephemeron-eqv-hashtable))
   (rename (only (segue) hashtable-ref hashtable-set! hashtable-delete!)
           (hashtable-ref get-hash-table) (hashtable-set! put-hash-table!)
           (hashtable-delete! remove-hash-table!))))
