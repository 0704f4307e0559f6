;;; Calling a procedure on each element of lists.
;;;
;;; Here and in the other libraries, results are built without mutation. So when a continuation
;;; captured in a callback is re-entered, what was returned the first time stays as it was.

(define-library (segue internal mapping)
  (export map for-each map-one map-several)
  (import (segue builtins))
  (begin
    ;; Maps over one list that has been checked.
    (define (map-one proc list)
      (if (pair? list)
          (cons (proc (car list)) (map-one proc (cdr list)))
          '()))

    ;; Maps over a list of lists that has been checked.
    (define (map-several proc lists)
      (let ((row (%cars lists)))
        (if row
            (cons (apply proc row) (map-several proc (%cdrs lists)))
            '())))

    ;; Returns a list of the results of `proc` on the elements of the lists, from first to last.
    ;; It stops at the end of the shortest list.
    (define map
      (case-lambda
        ((proc list)
         (%check-walk 'map proc list)
         (map-one proc list))
        ((proc list . lists)
         (%check-walks 'map proc (cons list lists))
         (map-several proc (cons list lists)))))

    ;; Calls `proc` on the elements of the lists, from first to last, for its effects. It stops at
    ;; the end of the shortest list.
    (define for-each
      (case-lambda
        ((proc list)
         (%check-walk 'for-each proc list)
         (do ((list list (cdr list))) ((not (pair? list)))
           (proc (car list))))
        ((proc list . lists)
         (%check-walks 'for-each proc (cons list lists))
         (let loop ((lists (cons list lists)))
           (let ((row (%cars lists)))
             (when row
               (apply proc row)
               (loop (%cdrs lists))))))))))
