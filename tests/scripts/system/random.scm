(define (show obj) (write obj) (newline))
(define (sample limit) (map (lambda (_) (random limit)) (make-list 200 #f)))
(define (spans? low high numbers)
  (and (<= 0 (apply min numbers) low) (<= high (apply max numbers))))

(random-seed 7)
(define first-run (sample 1000))
(random-seed 7)
(show (equal? first-run (sample 1000)))  ; expect: #t
(show (let ((dice (sample 6))) (list (apply min dice) (apply max dice))))  ; expect: (0 5)
(show (let ((xs (sample 2.0))) (and (spans? 0.2 1.8 xs) (< (apply max xs) 2))))  ; expect: #t
(show (let ((ns (sample (expt 10 30))))
        (and (spans? (expt 10 29) (* 9 (expt 10 29)) ns) (< (apply max ns) (expt 10 30)))))
; expect: #t
(show (guard (e (#t e)) (random 0)))
; expect: #<condition random: expected a positive integer or inexact real, got 0>
