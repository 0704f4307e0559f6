;;; Finding an element of a list.

(define-library (segue internal members)
  (export member assoc search search-keys)
  (import (segue builtins))
  (begin
    ;; Returns the first tail of `list` whose car satisfies `pred`, or false. A search that ends
    ;; early should not pay to check the whole list, so only a long one looks for a cycle.
    (define (search who pred list)
      (%check-procedure who pred)
      (let loop ((rest list) (passed 0))
        (when (eq? passed 1000) (%check-list who list))
        (cond ((null? rest) #f)
              ((not (pair? rest)) (%fail who "expected a proper list, got" list))
              ((pred (car rest)) rest)
              (else (loop (cdr rest) (+ passed 1))))))

    ;; Returns the first pair of `alist` whose car satisfies `pred`, or false.
    (define (search-keys who pred alist)
      (define (matches? entry)
        (if (pair? entry)
            (pred (car entry))
            (%fail who "expected a list of pairs, got" alist)))
      (let ((tail (search who matches? alist)))
        (and tail (car tail))))

    ;; Returns the first tail of `list` whose car is the same as `obj`, or false. It compares with
    ;; `same?`, or with `equal?`.
    (define member
      (case-lambda
        ((obj list) (%member obj list))
        ((obj list same?)
         (%check-procedure 'member same?)
         (search 'member (lambda (element) (same? obj element)) list))))

    ;; Returns the first pair of `alist` whose car is the same as `key`, or false. It compares with
    ;; `same?`, or with `equal?`.
    (define assoc
      (case-lambda
        ((key alist) (%assoc key alist))
        ((key alist same?)
         (%check-procedure 'assoc same?)
         (search-keys 'assoc (lambda (other) (same? key other)) alist))))))
