;;; Asking whether some or all elements of lists satisfy a predicate, and which.

(define-library (segue internal quantifiers)
  (export any every exists for-all ormap andmap find find-tail memp assp list-index)
  (import (segue builtins) (segue internal members))
  (begin
    ;; Returns the first result of `pred` whose truth is `decisive`, or else the last, which comes
    ;; from a tail call. As in `search`, only a long walk looks for a cycle.
    (define (decide who decisive pred list lists)
      (%check-procedure who pred)
      (cond ((pair? lists) (decide-rows who decisive pred (cons list lists)))
            ((null? list) (not decisive))
            (else
             (let loop ((rest list) (passed 0))
               (when (eq? passed 1000) (%check-list who list))
               (cond ((not (pair? rest)) (%fail who "expected a proper list, got" list))
                     ((null? (cdr rest)) (pred (car rest)))
                     (else (let ((result (pred (car rest))))
                             (if (eq? (not result) decisive)
                                 (loop (cdr rest) (+ passed 1))
                                 result))))))))

    (define (decide-rows who decisive pred lists)
      (%check-walks who pred lists)
      (let loop ((row (%cars lists)) (lists (%cdrs lists)))
        (cond ((not row) (not decisive))
              ((%cars lists)
               => (lambda (next)
                    (let ((result (apply pred row)))
                      (if (eq? (not result) decisive) (loop next (%cdrs lists)) result))))
              (else (apply pred row)))))

    ;; Returns the first true result of `pred` on the elements of the lists, or false.
    (define (any pred list . lists) (decide 'any #t pred list lists))

    ;; Returns the first true result of `pred` on the elements of the lists, or false.
    (define (exists pred list . lists) (decide 'exists #t pred list lists))

    ;; Returns the first true result of `pred` on the elements of the lists, or false.
    (define (ormap pred list . lists) (decide 'ormap #t pred list lists))

    ;; Returns false as soon as `pred` does on the elements of the lists, and otherwise its last
    ;; result, or true if there are no elements.
    (define (every pred list . lists) (decide 'every #f pred list lists))

    ;; Returns false as soon as `pred` does on the elements of the lists, and otherwise its last
    ;; result, or true if there are no elements.
    (define (for-all pred list . lists) (decide 'for-all #f pred list lists))

    ;; Returns false as soon as `pred` does on the elements of the lists, and otherwise its last
    ;; result, or true if there are no elements.
    (define (andmap pred list . lists) (decide 'andmap #f pred list lists))

    ;; Returns the first element of `list` that satisfies `pred`, or false.
    (define (find pred list)
      (let ((tail (search 'find pred list)))
        (and tail (car tail))))

    ;; Returns the first tail of `list` whose car satisfies `pred`, or false.
    (define (find-tail pred list) (search 'find-tail pred list))

    ;; Returns the first tail of `list` whose car satisfies `pred`, or false.
    (define (memp pred list) (search 'memp pred list))

    ;; Returns the first pair of `alist` whose car satisfies `pred`, or false.
    (define (assp pred alist)
      (%check-procedure 'assp pred)
      (search-keys 'assp pred alist))

    ;; Returns the first index at which the elements of the lists satisfy `pred`, or false.
    (define (list-index pred list . lists)
      (%check-walks 'list-index pred (cons list lists))
      (let loop ((lists (cons list lists)) (index 0))
        (let ((row (%cars lists)))
          (and row (if (apply pred row) index (loop (%cdrs lists) (+ index 1)))))))))
