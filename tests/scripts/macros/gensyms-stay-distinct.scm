(define top (interaction-environment))
(define a (string->uninterned-symbol "x"))
(define b (string->uninterned-symbol "x"))
(write (eval `(let ((,a 1)) (let ((,b 2)) ,a)) top))  ; expect: 1
(write (eq? a (eval `',a top)))                       ; expect: #t
