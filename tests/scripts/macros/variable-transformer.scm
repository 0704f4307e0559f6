(define cell (list 1))
(define-syntax head
  (make-variable-transformer
   (lambda (form)
     (syntax-case form (set!)
       ((set! _ value) #'(set-car! cell value))
       (_ #'(car cell))))))
(set! head (+ head 1))
(write cell)  ; expect: (2)
