(define-syntax m
  (lambda (form)
    (syntax-case form ()
      ((_ a ...) #`(list #,(length #'(a ...)) #,@(reverse #'(a ...)) (- a) ... . #,#'(0))))))
(write (m 1 2))  ; expect: (2 2 1 -1 -2 0)
(write (syntax->datum #`#`(#,a #,#,(+ 1 2))))  ; expect: (quasisyntax ((unsyntax a) (unsyntax 3)))
