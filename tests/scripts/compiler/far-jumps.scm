(define long-body (make-list 12000 '(set! total (+ total 1))))
(write (eval `(let ((total 0)) (do ((i 0 (+ i 1)) (j 0 (+ j 1))) ((= i 2) total) (when (< j 1) ,@long-body)))
             (interaction-environment)))  ; expect: 12000
