;;; The parts of SRFI 1 that join lists, or the results of mapping over them.

(define-library (segue internal joining)
  (export concatenate append-map filter-map zip unzip1 unzip2 unzip3 unzip4 unzip5)
  (import (segue builtins) (segue internal mapping))
  (begin
    (define (join who lists)
      (let ((reversed (reverse lists)))
        (if (null? reversed)
            '()
            (do ((rest (cdr reversed) (cdr rest))
                 (joined (car reversed) (append (car rest) joined)))
                ((null? rest) joined)
              (%check-list who (car rest))))))

    (define (results who proc list lists)
      (%check-walks who proc (cons list lists))
      (if (null? lists) (map-one proc list) (map-several proc (cons list lists))))

    ;; Returns a list of the elements of each list in `lists` in turn.
    (define (concatenate lists)
      (%check-list 'concatenate lists)
      (join 'concatenate lists))

    ;; Maps `proc` over the lists, and appends the lists that it returns.
    (define (append-map proc list . lists) (join 'append-map (results 'append-map proc list lists)))

    ;; Maps `proc` over the lists, and returns a list of the results that are true.
    (define (filter-map proc list . lists) (remq #f (results 'filter-map proc list lists)))

    ;; Returns a list of the first elements of the lists, then of the second ones, and so on.
    (define (zip first . others) (results 'zip list first others))

    (define (unzip who rows count)
      (define (column k)
        (map-one (lambda (row)
                   (if (%spans? row count)
                       (list-ref row k)
                       (%fail who (format #f "expected a list of length ~a or more, got" count)
                              row)))
                 rows))
      (%check-list who rows)
      (apply values (map-one column (iota count))))

    ;; Returns a list of the first element of each of `rows`.
    (define (unzip1 rows) (unzip 'unzip1 rows 1))

    ;; Returns two lists: the first elements of `rows`, and the second.
    (define (unzip2 rows) (unzip 'unzip2 rows 2))

    ;; Returns three lists: the first elements of `rows`, the second and the third.
    (define (unzip3 rows) (unzip 'unzip3 rows 3))

    ;; Returns four lists: the first elements of `rows`, and so on to the fourth.
    (define (unzip4 rows) (unzip 'unzip4 rows 4))

    ;; Returns five lists: the first elements of `rows`, and so on to the fifth.
    (define (unzip5 rows) (unzip 'unzip5 rows 5))))
