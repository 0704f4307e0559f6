(define x 1)
(write (list x (begin (set! x 2) x) x))                   ; expect: (1 2 2)
(write (let ((y 1)) (+ y (begin (set! y 10) y) y)))       ; expect: 21
