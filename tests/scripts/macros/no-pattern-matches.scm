(define-syntax m (lambda (form) (syntax-case form () ((_) 1))))
(m 1)
; error: no pattern matches `(m 1)`
; error: no-pattern-matches.scm:2:1
