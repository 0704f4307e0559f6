(define-syntax kind
  (lambda (form)
    (syntax-case form (in)
      ((_ in) #''literal)
      ((_ x) (identifier? #'x) #''name)
      ((_ x) (number? #'x) #''number)
      ((_ #(a ...) . rest) #''((a ...) rest)))))
(write (list (kind in) (kind a) (kind 1) (kind #(1 2) 3)))  ; expect: (literal name number ((1 2) (3)))
(write (let ((in 0)) (kind in)))  ; expect: name
