(define-syntax either
  (lambda (form)
    (syntax-case form ()
      ((_ a b) #'(let ((t a)) (if t t b))))))
(write (let ((t 5) (if list)) (either #f t)))  ; expect: 5
