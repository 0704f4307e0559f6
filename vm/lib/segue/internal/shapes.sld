;;; The parts of SRFI 1 that build lists and tell their shapes apart.

(define-library (segue internal shapes)
  (export xcons list-tabulate circular-list unfold unfold-right
          proper-list? circular-list? dotted-list? not-pair? null-list? length+ list=)
  (import (segue builtins) (segue internal quantifiers))
  (begin
    ;; Returns a new pair, as `cons` does with its arguments exchanged.
    (define (xcons rest first) (cons first rest))

    ;; Returns a list of the results of `proc` on each index below `count`.
    (define (list-tabulate count proc)
      (unless (and (fixnum? count) (>= count 0))
        (%fail 'list-tabulate "expected a small exact non-negative integer, got" count))
      (%check-procedure 'list-tabulate proc)
      (do ((k 0 (+ k 1))
           (results '() (cons (proc k) results)))
          ((= k count) (reverse results))))

    ;; Returns a list that repeats the arguments without end.
    (define (circular-list . elements)
      (append! elements elements))

    (define (unfold-onto who stop? element next seed finish)
      (%check-procedure who stop?)
      (%check-procedure who element)
      (%check-procedure who next)
      (do ((reversed '() (cons (element seed) reversed))
           (seed seed (next seed)))
          ((stop? seed) (finish reversed seed))))

    ;; Returns a list of `(element seed)` for `seed`, `(next seed)` and so on, until a seed
    ;; satisfies `stop?`. If given, `make-tail` turns that seed into the end of the list.
    (define unfold
      (case-lambda
        ((stop? element next seed) (unfold stop? element next seed (lambda (seed) '())))
        ((stop? element next seed make-tail)
         (%check-procedure 'unfold make-tail)
         (unfold-onto 'unfold stop? element next seed
                      (lambda (reversed seed) (append-reverse reversed (make-tail seed)))))))

    ;; Returns the elements that `unfold` would, in reverse order and followed by `tail` if given.
    (define unfold-right
      (case-lambda
        ((stop? element next seed) (unfold-right stop? element next seed '()))
        ((stop? element next seed tail)
         (unfold-onto 'unfold-right stop? element next seed
                      (lambda (reversed seed) (append reversed tail))))))

    ;; Returns true if `obj` is a list that ends with the empty list.
    (define (proper-list? obj) (list? obj))

    ;; Returns true if `obj` is a list that never ends.
    (define (circular-list? obj) (%circular? obj))

    ;; Returns true if `obj` is neither a proper list nor a circular one.
    (define (dotted-list? obj) (not (or (list? obj) (%circular? obj))))

    ;; Returns true if `obj` is not a pair.
    (define (not-pair? obj) (not (pair? obj)))

    ;; Returns true if `list` is empty and false if it is a pair. Anything else is an error.
    (define (null-list? list)
      (cond ((pair? list) #f)
            ((null? list) #t)
            (else (%fail 'null-list? "expected a list, got" list))))

    ;; Returns the number of elements in `list`, or false if it is circular.
    (define (length+ list) (and (not (%circular? list)) (%check-list 'length+ list)))

    ;; Returns true if each list is as long as the next, and their elements are `same?` in turn.
    (define (list= same? . lists)
      (define (alike? a b)
        (and (= (%check-list 'list= a) (%check-list 'list= b)) (every same? a b) #t))
      (%check-procedure 'list= same?)
      (or (null? lists) (every alike? lists (cdr lists))))))
