(write (+ 1 (call/1cc (lambda (k) (* 10 (k 2))))))  ; expect: 3
(write (+ 1 (call/cc (lambda (k) (* 10 (k 2))))))   ; expect: 3
(write (+ 1 (let/ec k (* 10 (k 2)))))               ; expect: 3
