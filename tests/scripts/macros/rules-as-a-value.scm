(define-syntax m (let () (syntax-rules () ((_ a ...) '(a ... end)))))
(write (m 1 2))  ; expect: (1 2 end)
