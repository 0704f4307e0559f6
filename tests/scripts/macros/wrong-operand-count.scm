(define-macro (m a) a)
(m)
; error: m: expected 1 argument, got 0
