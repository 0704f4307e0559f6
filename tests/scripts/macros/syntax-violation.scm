(define-syntax m
  (lambda (form) (syntax-case form () ((_ a) (syntax-violation 'm "not a name" form #'a)))))
(m (1 2))
; error: m: not a name: (1 2)
; error: syntax-violation.scm:3:4
