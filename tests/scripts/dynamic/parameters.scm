(define p (make-parameter 1 (lambda (n) (* n 10))))
(define q (make-parameter 0 (lambda (n) (+ n (p)))))
(write (parameterize ((p 2) (q 1)) (list (p) (q))))  ; expect: (20 11)
(write (parameterize ((p 2)) (p 3) (p)))             ; expect: 30
(write (p))                                          ; expect: 10
(parameterize ((car 1)) 2)  ; error: parameterize: expected a parameter object, got #<procedure car>
