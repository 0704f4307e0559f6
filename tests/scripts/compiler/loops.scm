(write (let loop ((a 1) (b 2) (c 3) (n 0)) (if (= n 4) (list a b c) (loop b c a (+ n 1)))))
; expect: (2 3 1)
(write (map (lambda (f) (f)) (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 3) fs))))
; expect: (2 1 0)
(write (map (lambda (f) (f))
            (do ((i 0 (+ i 1)) (fs '() (cons (lambda () (set! i (* i 10)) i) fs))) ((= i 3) fs))))
; expect: (20 10 0)
(write (+ 1 (let outer ((i 0) (sum 0))
              (if (= i 3)
                  sum
                  (let inner ((j 0) (sum sum))
                    (if (= j 3) (outer (+ i 1) sum) (inner (+ j 1) (+ sum 1))))))))
; expect: 10
(write (let count ((n 3)) (if (= n 0) 0 (+ 1 (count (- n 1))))))  ; expect: 3
