;;; Combining the elements of lists into one value.

(define-library (segue internal folds)
  (export fold fold-left fold-right reduce reduce-right count)
  (import (segue builtins))
  (begin
    (define (fold-one proc result list)
      (if (pair? list)
          (fold-one proc (proc (car list) result) (cdr list))
          result))

    (define (fold-rows who proc step result lists)
      (%check-walks who proc lists)
      (let loop ((result result) (lists lists))
        (let ((row (%cars lists)))
          (if row (loop (step row result) (%cdrs lists)) result))))

    (define (result-last proc)
      (lambda (row result) (apply proc (append row (list result)))))

    ;; Calls `(proc element ... result)` on the elements of the lists from first to last, with
    ;; `initial` as the first result, and returns the last result.
    (define fold
      (case-lambda
        ((proc initial list)
         (%check-walk 'fold proc list)
         (fold-one proc initial list))
        ((proc initial list . lists)
         (fold-rows 'fold proc (result-last proc) initial (cons list lists)))))

    ;; Calls `(proc result element ...)` on the elements of the lists from first to last, with
    ;; `initial` as the first result, and returns the last result.
    (define fold-left
      (case-lambda
        ((proc initial list)
         (%check-walk 'fold-left proc list)
         (do ((list list (cdr list))
              (result initial (proc result (car list))))
             ((not (pair? list)) result)))
        ((proc initial list . lists)
         (fold-rows 'fold-left proc (lambda (row result) (apply proc result row))
                    initial (cons list lists)))))

    ;; Calls `(proc element ... result)` on the elements of the lists from last to first, with
    ;; `initial` as the first result, and returns the last result.
    (define fold-right
      (case-lambda
        ((proc initial list)
         (%check-walk 'fold-right proc list)
         (fold-one proc initial (reverse list)))
        ((proc initial list . lists)
         (fold-one (result-last proc) initial
                   (fold-rows 'fold-right proc cons '() (cons list lists))))))

    ;; Folds `list` as `fold` does, starting from its first element. An empty list gives `default`.
    (define (reduce proc default list)
      (%check-walk 'reduce proc list)
      (if (null? list) default (fold-one proc (car list) (cdr list))))

    ;; Folds `list` as `fold-right` does, starting from its last element. An empty list gives
    ;; `default`.
    (define (reduce-right proc default list)
      (%check-walk 'reduce-right proc list)
      (reduce proc default (reverse list)))

    ;; Returns the number of places in the lists at which the elements satisfy `pred`.
    (define count
      (case-lambda
        ((pred list)
         (%check-walk 'count pred list)
         (fold-one (lambda (element n) (if (pred element) (+ n 1) n)) 0 list))
        ((pred list . lists)
         (fold-rows 'count pred (lambda (row n) (if (apply pred row) (+ n 1) n))
                    0 (cons list lists)))))))
