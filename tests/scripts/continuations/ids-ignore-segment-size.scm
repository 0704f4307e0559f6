(define (depth n) (if (= n 0) (call/cc values) (let ((k (depth (- n 1)))) k)))
(depth 3000)
(call/1cc write)  ; expect: #<continuation 2 one-shot>
