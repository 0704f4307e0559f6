;;; Guile's `while`.

(define-library (segue internal loops)
  (export while)
  (import (segue builtins) (segue syntax-case) (only (segue control) call/ec))
  (begin
    ;; Runs the body for as long as `test` is true, and returns false. In the body, `(continue)`
    ;; starts the next round and `(break value)` ends the loop with that value, or with true.
    (define-syntax while
      (lambda (form)
        ;; A loop pays for an escape only if it names it.
        (define (mentions? name)
          (let look ((datum (syntax->datum form)))
            (if (pair? datum)
                (or (look (car datum)) (look (cdr datum)))
                (eq? datum name))))
        (define (escaping keyword name body)
          (if (mentions? name)
              #`(call/ec (lambda (escape)
                           (let ((#,(datum->syntax keyword name)
                                  (case-lambda (() (escape #t)) (results (apply escape results)))))
                             #,body)))
              body))
        (syntax-case form ()
          ((keyword test body ...)
           (escaping #'keyword 'break
                     #`(do () ((not test) #f)
                         #,(escaping #'keyword 'continue #'(let () body ... #f))))))))))
