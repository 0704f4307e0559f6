(define (refusal thunk) (guard (e (#t (error-object-message e))) (thunk)))
(write (with-continuation-barrier (lambda () (call/cc (lambda (k) (k 'inside))))))  ; expect: inside
(display (call/cc (lambda (k) (with-continuation-barrier (lambda () (refusal (lambda () (k 1))))))))
; expect: a continuation cannot cross a continuation barrier
(define inner (with-continuation-barrier (lambda () (call/cc values))))
(display (refusal (lambda () (inner 1))))
; expect: a continuation cannot cross a continuation barrier
(write (with-continuation-barrier (lambda () (raise 'lost))))  ; expect: #f
