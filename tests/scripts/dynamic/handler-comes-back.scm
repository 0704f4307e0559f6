(define again #f)
(write (with-exception-handler
        (lambda (e) (* e 10))
        (lambda () (raise-continuable (call/cc (lambda (k) (set! again k) 1))))))  ; expect: 10
(again 2)  ; expect: 20
