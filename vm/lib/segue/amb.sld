;;; Backtracking with McCarthy's `amb`, on multi-shot continuations.
;;;
;;; A search is a stack of choice points. Each pairs a continuation with the items that it has yet
;;; to try. `amb-collect` and `amb-first` bind a search of their own, so threads that use them
;;; backtrack independently.

(define-library (segue amb)
  (import (segue builtins) (only (segue runtime) make-parameter))
  (export amb amb-choose amb-require amb-collect amb-first)
  (begin
    (define-record-type search
      (make-search points give-up)
      search?
      (points points-of set-points!)
      (give-up give-up-of))

    (define current-search
      (make-parameter (make-search '() (lambda () (%fail 'amb "every choice has failed")))))

    (define (backtrack)
      (let* ((search (current-search))
             (points (points-of search)))
        (if (null? points)
            ((give-up-of search))
            (begin (set-points! search (cdr points))
                   ((caar points) (car points))))))

    ;; Returns the first of `items`, and returns again with the next each time that the rest of the
    ;; computation fails. With no items, it fails.
    (define (amb-choose items)
      (%check-list 'amb-choose items)
      (if (null? items)
          (backtrack)
          (let* ((point (call/cc (lambda (k) (cons k items))))
                 (untried (cddr point))
                 (search (current-search)))
            (unless (null? untried)
              (set-points! search (cons (cons (car point) untried) (points-of search))))
            (cadr point))))

    ;; Evaluates the first expression, and the next each time that the rest of the computation
    ;; fails. `(amb)` fails.
    (define-syntax amb
      (syntax-rules ()
        ((_ expression ...) ((amb-choose (list (lambda () expression) ...))))))

    ;; Fails unless `test` is true.
    (define (amb-require test)
      (unless test (backtrack)))

    ;; Calls `thunk` in a new search, and `exhausted` in its place if every choice fails.
    (define (run-search thunk exhausted)
      ((call/ec (lambda (leave)
                  (parameterize ((current-search (make-search '() (lambda () (leave exhausted)))))
                    (let ((result (thunk)))
                      (lambda () result)))))))

    (define (collect thunk)
      (let ((results '()))
        (run-search (lambda ()
                      (let ((result (thunk)))
                        (set! results (cons result results))
                        (backtrack)))
                    (lambda () (reverse results)))))

    ;; Returns a list of every value that the body can have, in the order that they are found.
    (define-syntax amb-collect
      (syntax-rules ()
        ((_ form rest ...) (collect (lambda () form rest ...)))))

    ;; Returns the first value that the body can have, or false, and drops its other choices.
    (define-syntax amb-first
      (syntax-rules ()
        ((_ form rest ...) (run-search (lambda () form rest ...) (lambda () #f)))))))
