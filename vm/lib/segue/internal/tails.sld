;;; The parts of SRFI 1 that work on the pairs of a list, and on association lists.

(define-library (segue internal tails)
  (export take-while drop-while span break pair-for-each pair-fold pair-fold-right
          alist-cons alist-copy alist-delete)
  (import (segue builtins) (segue internal members) (segue internal mapping)
          (segue internal filters) (segue internal folds))
  (begin
    ;; The first tail of `list` whose car gets a result from `pred` with the truth `decisive`.
    (define (tail-from who decisive pred list)
      (%check-procedure who pred)
      (or (search who (lambda (element) (not (eq? (not (pred element)) decisive))) list) '()))

    (define (before tail list)
      (if (eq? list tail) '() (cons (car list) (before tail (cdr list)))))

    ;; Returns the elements of `list` that come before the first that fails `pred`.
    (define (take-while pred list) (before (tail-from 'take-while #f pred list) list))

    ;; Returns the tail of `list` from the first element that fails `pred`.
    (define (drop-while pred list) (tail-from 'drop-while #f pred list))

    ;; Returns two lists: what comes before the first element that fails `pred`, and the rest.
    (define (span pred list)
      (let ((tail (tail-from 'span #f pred list)))
        (values (before tail list) tail)))

    ;; Returns two lists: what comes before the first element that satisfies `pred`, and the rest.
    (define (break pred list)
      (let ((tail (tail-from 'break #t pred list)))
        (values (before tail list) tail)))

    ;; For each of `lists`, a list of its pairs, as far as the shortest goes. They are gathered
    ;; first, so `proc` may change their cdrs.
    (define (pairs-of who proc lists)
      (%check-walks who proc lists)
      (let loop ((lists lists) (gathered (map-one (lambda (list) '()) lists)))
        (let ((rests (%cdrs lists)))
          (if rests (loop rests (map cons lists gathered)) (map-one reverse gathered)))))

    ;; Does what `for-each` does, with the pairs of the lists in place of their elements.
    (define (pair-for-each proc list . lists)
      (apply for-each proc (pairs-of 'pair-for-each proc (cons list lists))))

    ;; Does what `fold` does, with the pairs of the lists in place of their elements.
    (define (pair-fold proc initial list . lists)
      (apply fold proc initial (pairs-of 'pair-fold proc (cons list lists))))

    ;; Does what `fold-right` does, with the pairs of the lists in place of their elements.
    (define (pair-fold-right proc initial list . lists)
      (apply fold-right proc initial (pairs-of 'pair-fold-right proc (cons list lists))))

    ;; Returns `alist` with the pair of `key` and `value` in front.
    (define (alist-cons key value alist) (acons key value alist))

    (define (check-alist who alist)
      (search-keys who (lambda (key) #f) alist)
      alist)

    ;; Returns a copy of `alist` and of each of its pairs.
    (define (alist-copy alist)
      (map-one (lambda (entry) (cons (car entry) (cdr entry))) (check-alist 'alist-copy alist)))

    ;; Returns `alist` without the pairs whose car is the same as `key`. It compares with `same?`,
    ;; or with `equal?`.
    (define alist-delete
      (case-lambda
        ((key alist) (alist-delete key alist equal?))
        ((key alist same?)
         (%check-procedure 'alist-delete same?)
         (remp (lambda (entry) (same? key (car entry))) (check-alist 'alist-delete alist)))))))
