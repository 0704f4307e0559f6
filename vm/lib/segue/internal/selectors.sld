;;; The parts of SRFI 1 that take a list apart by position.

(define-library (segue internal selectors)
  (export first second third fourth fifth sixth seventh eighth ninth tenth last car+cdr
          take drop take-right drop-right split-at)
  (import (segue builtins))
  (begin
    ;; Returns `list`, and raises an error for `who` unless it has `k` elements or more.
    (define (at-least who list k)
      (unless (and (fixnum? k) (>= k 0))
        (%fail who "expected a small exact non-negative integer, got" k))
      (if (%spans? list k)
          list
          (%fail who (format #f "expected a list of length ~a or more, got" k) list)))

    (define (nth who list k) (list-ref (at-least who list k) (- k 1)))

    ;; Returns the first element of `list`.
    (define (first list) (if (pair? list) (car list) (nth 'first list 1)))

    ;; Returns the second element of `list`.
    (define (second list) (nth 'second list 2))

    ;; Returns the third element of `list`.
    (define (third list) (nth 'third list 3))

    ;; Returns the fourth element of `list`.
    (define (fourth list) (nth 'fourth list 4))

    ;; Returns the fifth element of `list`.
    (define (fifth list) (nth 'fifth list 5))

    ;; Returns the sixth element of `list`.
    (define (sixth list) (nth 'sixth list 6))

    ;; Returns the seventh element of `list`.
    (define (seventh list) (nth 'seventh list 7))

    ;; Returns the eighth element of `list`.
    (define (eighth list) (nth 'eighth list 8))

    ;; Returns the ninth element of `list`.
    (define (ninth list) (nth 'ninth list 9))

    ;; Returns the tenth element of `list`.
    (define (tenth list) (nth 'tenth list 10))

    (define (finite who list)
      (if (%circular? list) (%fail who "expected a list that ends, got" list) list))

    ;; Returns the last element of `list`.
    (define (last list) (car (last-pair (at-least 'last (finite 'last list) 1))))

    ;; Returns two values: the car and the cdr of `pair`.
    (define (car+cdr pair)
      (if (pair? pair)
          (values (car pair) (cdr pair))
          (%fail 'car+cdr "expected a pair, got" pair)))

    ;; Returns a new list of the first `k` elements of `list`.
    (define (take list k) (list-head (at-least 'take list k) k))

    ;; Returns what is left of `list` after its first `k` elements.
    (define (drop list k) (list-tail (at-least 'drop list k) k))

    ;; Returns two values: the first `k` elements of `list`, and the rest.
    (define (split-at list k)
      (values (list-head (at-least 'split-at list k) k) (list-tail list k)))

    (define (count-before-last who list k)
      (do ((rest (list-tail (at-least who (finite who list) k) k) (cdr rest))
           (count 0 (+ count 1)))
          ((not (pair? rest)) count)))

    ;; Returns the last `k` elements of `list`.
    (define (take-right list k) (list-tail list (count-before-last 'take-right list k)))

    ;; Returns a new list of all but the last `k` elements of `list`.
    (define (drop-right list k) (list-head list (count-before-last 'drop-right list k)))))
