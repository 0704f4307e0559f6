;;; The accumulators of SRFI 158. One takes values until it is given an end-of-file object, and then
;;; returns its result.

(define-library (segue internal accumulators)
  (import (segue builtins))
  (export make-accumulator count-accumulator list-accumulator reverse-list-accumulator
          vector-accumulator reverse-vector-accumulator vector-accumulator! string-accumulator
          bytevector-accumulator bytevector-accumulator! sum-accumulator product-accumulator)
  (begin
    ;; Returns an accumulator whose state starts as `knil` and becomes `(kons value state)`. Its
    ;; result is `(finalizer state)`.
    (define (make-accumulator kons knil finalizer)
      (%check-procedure 'make-accumulator kons)
      (%check-procedure 'make-accumulator finalizer)
      (let ((state knil))
        (lambda (obj)
          (if (eof-object? obj) (finalizer state) (set! state (kons obj state))))))

    (define (in-order convert)
      (make-accumulator cons '() (lambda (items) (convert (reverse items)))))

    (define (filling store! target at)
      (make-accumulator (lambda (obj at) (store! target at obj) (+ at 1)) at (lambda (at) target)))

    ;; Returns an accumulator that counts its values.
    (define (count-accumulator) (make-accumulator (lambda (obj count) (+ count 1)) 0 values))

    ;; Returns an accumulator that makes a list of its values.
    (define (list-accumulator) (in-order values))

    ;; Returns an accumulator that makes a list of its values, the latest first.
    (define (reverse-list-accumulator) (make-accumulator cons '() values))

    ;; Returns an accumulator that makes a vector of its values.
    (define (vector-accumulator) (in-order list->vector))

    ;; Returns an accumulator that makes a vector of its values, the latest first.
    (define (reverse-vector-accumulator) (make-accumulator cons '() list->vector))

    ;; Returns an accumulator that stores its values into `vector`, from the index `at`.
    (define (vector-accumulator! vector at) (filling vector-set! vector at))

    ;; Returns an accumulator that makes a string of its characters.
    (define (string-accumulator) (in-order list->string))

    ;; Returns an accumulator that makes a bytevector of its bytes.
    (define (bytevector-accumulator) (in-order (lambda (bytes) (apply bytevector bytes))))

    ;; Returns an accumulator that stores its bytes into `bytevector`, from the index `at`.
    (define (bytevector-accumulator! bytevector at) (filling bytevector-u8-set! bytevector at))

    ;; Returns an accumulator that adds its numbers.
    (define (sum-accumulator) (make-accumulator + 0 values))

    ;; Returns an accumulator that multiplies its numbers.
    (define (product-accumulator) (make-accumulator * 1 values))))
