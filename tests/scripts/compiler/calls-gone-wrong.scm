(define (complaint thunk) (guard (e (#t (display (condition->string e)))) (thunk)))
(define either (case-lambda ((a) a) ((a b c . rest) a)))
(complaint (lambda () (5 1)))              ; expect: expected a procedure to call, got 5
(complaint (lambda () (nowhere)))          ; expect: unbound variable: nowhere
(complaint (lambda () (set! nowhere 1)))   ; expect: unbound variable: nowhere
(complaint (lambda () (complaint)))        ; expect: complaint: expected 1 argument, got 0
(complaint (lambda () (either 1 2)))       ; expect: either: expected 1 or at least 3 arguments, got 2
(complaint (lambda () (cons 1)))           ; expect: cons: expected 2 arguments, got 1
(complaint (lambda () (apply + 1 2)))      ; expect: apply: expected a proper list, got 2
(complaint (lambda () (call/cc 1)))        ; expect: call/cc: expected a procedure, got 1
