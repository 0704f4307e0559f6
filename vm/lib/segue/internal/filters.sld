;;; Keeping some elements of a list, in their order.

(define-library (segue internal filters)
  (export filter remove remp partition delete delete-duplicates)
  (import (segue builtins))
  (begin
    (define (keep pred list)
      (cond ((not (pair? list)) '())
            ((pred (car list)) (cons (car list) (keep pred (cdr list))))
            (else (keep pred (cdr list)))))

    ;; Returns a list of the elements of `list` that satisfy `pred`.
    (define (filter pred list)
      (%check-walk 'filter pred list)
      (keep pred list))

    ;; Returns a list of the elements of `list` that do not satisfy `pred`.
    (define (remp pred list)
      (%check-walk 'remp pred list)
      (keep (lambda (element) (not (pred element))) list))

    ;; Returns a list of the elements of `list` that do not satisfy `pred`, as in SRFI 1. If `pred`
    ;; is no procedure, returns those that are not `equal?` to it, as in Chez.
    (define (remove pred list)
      (%check-list 'remove list)
      (if (procedure? pred) (remp pred list) (delete pred list)))

    ;; Returns two lists: the elements of `list` that satisfy `pred`, and those that do not.
    (define (partition pred list)
      (%check-walk 'partition pred list)
      (let loop ((list list) (in '()) (out '()))
        (cond ((not (pair? list)) (values (reverse in) (reverse out)))
              ((pred (car list)) (loop (cdr list) (cons (car list) in) out))
              (else (loop (cdr list) in (cons (car list) out))))))

    ;; Returns a list of the elements of `list` that are not the same as `obj`. It compares with
    ;; `same?`, or with `equal?`.
    (define delete
      (case-lambda
        ((obj list) (delete obj list equal?))
        ((obj list same?)
         (%check-walk 'delete same? list)
         (keep (lambda (element) (not (same? obj element))) list))))

    ;; Returns `list` without the elements that are the same as an earlier one. It compares with
    ;; `same?`, or with `equal?` in linear time.
    (define delete-duplicates
      (case-lambda
        ((list)
         (%check-list 'delete-duplicates list)
         (do ((seen (%make-table 1 equal? equal-hash))
              (list list (cdr list)))
             ((null? list) (hash-table-keys seen))
           (%table-set! seen (car list) #t)))
        ((list same?)
         (%check-walk 'delete-duplicates same? list)
         (do ((list list (delete (car list) (cdr list) same?))
              (kept '() (cons (car list) kept)))
             ((not (pair? list)) (reverse kept))))))))
