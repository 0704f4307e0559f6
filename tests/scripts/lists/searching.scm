(include "../fixtures/show.scm")

(show (memq 'b '(a b c)) (memq (list 1) '((1))) (memv 1.5 '(1 1.5)) (member '(1) '(0 (1)))
      (member 2.0 '(1 2) =))
; expect: (b c) #f (1.5) ((1)) (2)
(show (assq 'b '((a . 1) (b . 2))) (assv 1/2 '((1/2 . x))) (assoc "k" '(("k" . 1)))
      (assoc 3 '((1) (5)) <))
; expect: (b . 2) (1/2 . x) ("k" . 1) (5)
(show (find even? '(1 4 6)) (find-tail even? '(1 4 6)) (memp even? '(1)) (assp even? '((1) (2))))
; expect: 4 (4 6) #f (2)
(show (any values '(#f 2 3)) (any < '(2 1) '(1 2)) (any odd? '()) (ormap odd? '(2))
      (list-index > '(1 3) '(2 2)))
; expect: 2 #t #f #f 1
(show (every values '(1 2)) (every < '(1 3) '(2 2)) (every odd? '()) (andmap + '(1 2) '(3 4 5)))
; expect: 2 #f #t 6
(show (assq-ref '((a . 1)) 'a) (assoc-ref '(("a" . 1)) "b"))  ; expect: 1 #f

(show (assq 'a '(1)))  ; expect: #<condition assq: expected a list of pairs, got (1)>
(show (member 3 '(1 . 2)))  ; expect: #<condition member: expected a proper list, got (1 . 2)>
(show (assoc 3 'x))  ; expect: #<condition assoc: expected a proper list, got x>
(show (any 'odd? '(1)))  ; expect: #<condition any: expected a procedure, got odd?>
