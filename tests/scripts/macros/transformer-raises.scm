(define-syntax m (lambda (form) (error "bad form" form)))
(list (m a))
; error: bad form (m a)
; error: transformer-raises.scm:2:7
