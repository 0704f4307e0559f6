(define (try form)
  (guard (e (#t (display (error-object-message e)))) (eval form)))
(try '(define-syntax m 5))  ; expect: a transformer must be a procedure or `syntax-rules`
(try '(m))  ; expect: the definition of `m` has an error
