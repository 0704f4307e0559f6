(define (parity n)
  (define (even? n) (if (= n 0) 'even (odd? (- n 1))))
  (define (odd? n) (if (= n 0) (answer) (even? (- n 1))))
  (define word 'odd)
  (define (answer) word)
  (even? n))
(write (map parity '(4 7)))  ; expect: (even odd)
(letrec ((a (lambda () b)) (c (a)) (b 1)) c)  ; error: variable used before its definition: b
