(write (eval '(* 7 3) (environment '(scheme base))))                   ; expect: 21
(write (eval '(s:car '(1)) (environment '(prefix (scheme base) s:) '(only (scheme base) quote))))
; expect: 1
(write ((eval '(lambda (f) (f 2)) (null-environment 5)) -))            ; expect: -2
(eval '(define made 5) (interaction-environment))
(write made)                                                           ; expect: 5
(write (eval `(,car '(1 2)) (scheme-report-environment 5)))            ; expect: 1
(write (call/cc (lambda (k) (eval `(call/cc (lambda (j) (eq? j ,k))) (interaction-environment)))))
; expect: #t
(write (guard (e (#t (error-object? e))) (eval '(if) (interaction-environment))))  ; expect: #t
(eval 'car (null-environment 5))  ; error: unbound variable: car
