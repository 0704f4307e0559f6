(define k #f)
(call/cc (lambda (here) (set! k here)))
(define-syntax m (lambda (form) (k 1)))
(m)
; error: barrier
