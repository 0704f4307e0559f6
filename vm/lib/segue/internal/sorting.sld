;;; A stable merge sort, under the names and argument orders of Chez, Guile and R6RS.

(define-library (segue internal sorting)
  (export sort sort! stable-sort list-sort vector-sort vector-sort! merge sorted?)
  (import (segue builtins))
  (begin
    (define (merge-lists less? a b)
      (cond ((null? a) b)
            ((null? b) a)
            ((less? (car b) (car a)) (cons (car b) (merge-lists less? a (cdr b))))
            (else (cons (car a) (merge-lists less? (cdr a) b)))))

    ;; A sorted list of the elements of `vector` from `start` up to `end`, of which there are some.
    (define (sort-range less? vector start end)
      (if (= (- end start) 1)
          (list (vector-ref vector start))
          (let ((middle (quotient (+ start end) 2)))
            (merge-lists less?
                         (sort-range less? vector start middle)
                         (sort-range less? vector middle end)))))

    ;; Passes `receiver` the predicate, the sequence and a vector of its elements, whichever of `a`
    ;; and `b` is the predicate.
    (define (with-arguments who a b receiver)
      (let ((less? (if (procedure? a) a b))
            (sequence (if (procedure? a) b a)))
        (%check-procedure who less?)
        (receiver less? sequence
                  (cond ((vector? sequence) sequence)
                        ((list? sequence) (list->vector sequence))
                        (else (%fail who "expected a list or vector, got" sequence))))))

    (define (sort-sequence who a b in-place?)
      (with-arguments who a b
        (lambda (less? sequence elements)
          (let* ((count (vector-length elements))
                 (sorted (if (= count 0) '() (sort-range less? elements 0 count))))
            (cond ((not in-place?) (if (vector? sequence) (list->vector sorted) sorted))
                  ((vector? sequence)
                   (vector-copy! sequence 0 (list->vector sorted))
                   sequence)
                  (else (do ((to sequence (cdr to)) (from sorted (cdr from)))
                            ((null? from) sequence)
                          (set-car! to (car from)))))))))

    ;; Returns a new list or vector of the elements of `sequence` in the order of `less?`. Equal
    ;; elements keep their order. The arguments may come in either order.
    (define (sort sequence less?) (sort-sequence 'sort sequence less? #f))

    ;; Does what `sort` does, which always keeps equal elements in their order.
    (define (stable-sort sequence less?) (sort-sequence 'stable-sort sequence less? #f))

    ;; Sorts the list or vector `sequence` in place, and returns it. The arguments may come in
    ;; either order.
    (define (sort! sequence less?) (sort-sequence 'sort! sequence less? #t))

    ;; Returns a new list of the elements of `list` in the order of `less?`.
    (define (list-sort less? list) (sort-sequence 'list-sort less? list #f))

    ;; Returns a new vector of the elements of `vector` in the order of `less?`.
    (define (vector-sort less? vector) (sort-sequence 'vector-sort less? vector #f))

    ;; Sorts `vector` in place, in the order of `less?`. The arguments may come in either order.
    (define (vector-sort! less? vector)
      (sort-sequence 'vector-sort! less? vector #t)
      (void))

    ;; Returns one sorted list of the elements of the sorted lists `a` and `b`. The predicate may
    ;; come first or last.
    (define (merge a b less?)
      (define (checked less? a b)
        (%check-walk 'merge less? a)
        (%check-list 'merge b)
        (merge-lists less? a b))
      (if (procedure? a) (checked a b less?) (checked less? a b)))

    ;; Returns true if no element of the list or vector `sequence` is `less?` than the one before.
    (define (sorted? sequence less?)
      (with-arguments 'sorted? sequence less?
        (lambda (less? sequence elements)
          (let loop ((k 1))
            (or (>= k (vector-length elements))
                (and (not (less? (vector-ref elements k) (vector-ref elements (- k 1))))
                     (loop (+ k 1))))))))))
