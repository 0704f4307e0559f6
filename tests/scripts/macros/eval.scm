(define (run) (eval '(let-syntax ((m (lambda (form) (apply + '(1 2))))) (m))))
(write (+ 1 (call/1cc (lambda (k) (k (run))))))  ; expect: 4
(write (eval #'(+ 1 2)))  ; expect: 3
