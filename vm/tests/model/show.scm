;; The reference evaluator's one way to print, for a real Scheme.
(define (show x)
  (let print ((x x))
    (cond ((pair? x) (display "(") (print (car x)) (display ".") (print (cdr x)) (display ")"))
          ((procedure? x) (display "procedure"))
          ((error-object? x) (display "<") (display (error-object-message x)) (display ">"))
          (else (display x))))
  (display " ")
  x)
