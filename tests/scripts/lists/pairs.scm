(include "../fixtures/show.scm")

(show (cons 1 2) (car '(a b)) (cdr '(a b)) (cadr '(a b)) (cdaddr '(1 2 (3 4))) (pair? '())
      (null? '()))
; expect: (1 . 2) a (b) b (4) #f #t
(show (list? '(1)) (list? '(1 . 2)) (length '(a b c)) (make-list 2 'x) (reverse '(1 (2 3))))
; expect: #t #f 3 (x x) ((2 3) 1)
(show (append) (append '(1) '() '(2) 3) (append '() 'x) (append! (list 1) '() (list 2) 3))
; expect: () (1 2 . 3) x (1 2 . 3)
(show (list-tail '(a b) 2) (list-ref '(a b) 1) (list-head '(a b c) 2) (list-copy '(1 2 . 3))
      (list-copy 4))
; expect: () b (a b) (1 2 . 3) 4
(show (let ((l (list 1 2 3))) (set-car! l 'a) (list-set! l 1 'b) (set-cdr! (last-pair l) 'c) l))
; expect: (a b 3 . c)
(show (cons* 1 2 '(3)) (list* 1) (iota 3) (iota 3 1 1/2) (reverse! (list 1 2 3)) (remq 'a '(a b a)))
; expect: (1 2 3) 1 (0 1 2) (1 3/2 2) (3 2 1) (b)

(show (car '()))  ; expect: #<condition car: expected a pair, got ()>
(show (caddr '(1 2)))  ; expect: #<condition caddr: expected a pair whose cddr is a pair, got (1 2)>
(show (length '(1 . 2)))  ; expect: #<condition length: expected a proper list, got (1 . 2)>
(show (list-ref '(a b) 2))
; expect: #<condition list-ref: expected an index in the range 0 to 1, got 2>
(show (list-tail '(a) 2))
; expect: #<condition list-tail: expected a list of length 2 or more, got (a)>
