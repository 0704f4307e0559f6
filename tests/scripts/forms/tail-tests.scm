;; A test whose boolean is returned from one arm of a conditional.
(define (lacks? wanted? obj) (if wanted? (not obj) 'unwanted))
(write (list (lacks? #t #f) (lacks? #t 1) (lacks? #f 1)))  ; expect: (#t #f unwanted)
