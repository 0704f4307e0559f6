;; The definition's own expression sees what the name held just before.
(set! count 5)
(define count (+ count 1))
(write count)  ; expect: 6

(write (abs -1))  ; expect: 1
(define abs (let ((old abs)) (lambda (x) (list (old x)))))
(write (abs -2))  ; expect: (2)
