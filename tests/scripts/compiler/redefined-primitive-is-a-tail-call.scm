(define (spin n) (abs n))
(define outer #f)
(define (abs n) (if (= n 0) (call/cc (lambda (k) (eq? k outer))) (spin (- n 1))))
(write (call/cc (lambda (k) (set! outer k) (spin 100))))  ; expect: #t
