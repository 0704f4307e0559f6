(define-syntax m 5)
; error: a transformer must be a procedure or `syntax-rules`
