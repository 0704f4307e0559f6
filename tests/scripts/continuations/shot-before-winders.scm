(define spent (call/1cc values))
(dynamic-wind
  (lambda () #f)
  (lambda () (guard (e (#t (display (error-object-message e)))) (spent 1)))
  (lambda () (display "after")))
; expect: attempt to enter a one-shot continuation that is already shot
; expect: after
