(define (f x)
  (define-syntax get (lambda (x) #'x))
  (let ((x 'inner)) (get)))
(write (f 'outer))  ; expect: outer
