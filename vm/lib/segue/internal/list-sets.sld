;;; The parts of SRFI 1 that treat lists as sets. `same?` always gets an element of an earlier
;;; argument first.

(define-library (segue internal list-sets)
  (export lset<= lset= lset-adjoin lset-union lset-intersection lset-difference lset-xor
          lset-diff+intersection)
  (import (segue builtins) (segue internal mapping) (segue internal members)
          (segue internal filters) (segue internal folds) (segue internal quantifiers))
  (begin
    (define (check who same? sets)
      (%check-procedure who same?)
      (for-each (lambda (set) (%check-list who set)) sets))

    (define (flipped same?) (lambda (a b) (same? b a)))

    (define (subset? same? a b) (every (lambda (element) (member element b same?)) a))

    (define (each-with-next? related? sets)
      (or (null? sets) (and (every related? sets (cdr sets)) #t)))

    (define (in-any same? sets)
      (lambda (element) (any (lambda (set) (member element set same?)) sets)))

    (define (adjoin-all same? set elements)
      (fold (lambda (element set) (if (member element set (flipped same?)) set (cons element set)))
            set elements))

    ;; Returns true if each of the sets is a subset of the next.
    (define (lset<= same? . sets)
      (check 'lset<= same? sets)
      (each-with-next? (lambda (a b) (subset? same? a b)) sets))

    ;; Returns true if all the sets have the same elements.
    (define (lset= same? . sets)
      (check 'lset= same? sets)
      (each-with-next? (lambda (a b) (and (subset? same? a b) (subset? (flipped same?) b a))) sets))

    ;; Returns `set` with each of `elements` that it lacks added in front.
    (define (lset-adjoin same? set . elements)
      (%check-walk 'lset-adjoin same? set)
      (adjoin-all same? set elements))

    ;; Returns the elements that are in any of the sets.
    (define (lset-union same? . sets)
      (check 'lset-union same? sets)
      (fold-left (lambda (union set) (if (null? union) set (adjoin-all same? union set))) '() sets))

    ;; Returns the elements of `set` that are in all of the other sets.
    (define (lset-intersection same? set . sets)
      (check 'lset-intersection same? (cons set sets))
      (filter (lambda (element) (every (lambda (other) (member element other same?)) sets)) set))

    ;; Returns the elements of `set` that are in none of the other sets.
    (define (lset-difference same? set . sets)
      (check 'lset-difference same? (cons set sets))
      (remp (in-any same? sets) set))

    ;; Returns the elements that are in an odd number of the sets.
    (define (lset-xor same? . sets)
      (check 'lset-xor same? sets)
      (fold-left (lambda (a b)
                   (append (lset-difference same? a b) (lset-difference (flipped same?) b a)))
                 '() sets))

    ;; Returns two lists: the elements of `set` that are in none of the other sets, and the rest.
    (define (lset-diff+intersection same? set . sets)
      (check 'lset-diff+intersection same? (cons set sets))
      (let ((shared? (in-any same? sets)))
        (partition (lambda (element) (not (shared? element))) set)))))
