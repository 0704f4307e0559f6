(include "../fixtures/show.scm")

(show (sort '(3 1 2) <) (sort > '(3 1 2)) (sort #(2 1) <) (list-sort < '()) (vector-sort < #(2 1)))
; expect: (1 2 3) (3 2 1) #(1 2) () #(1 2)
(show (sort '((2 . a) (1 . b) (2 . c) (1 . d)) (lambda (a b) (< (car a) (car b)))))
; expect: ((1 . b) (1 . d) (2 . a) (2 . c))
(show (let ((v (vector 3 1 2))) (vector-sort! < v) v) (let ((l (list 3 1 2))) (sort! l <) l))
; expect: #(1 2 3) (1 2 3)
(show (merge '(1 4) '(2 3) <) (merge < '(2) '(1)) (sorted? '(1 1 2) <) (sorted? #(2 1) <))
; expect: (1 2 3 4) (1 2) #t #f
(show (equal? (sort (map (lambda (n) (modulo (* n 7919) 10007)) (iota 10007)) <) (iota 10007)))
; expect: #t
(show (sort "cab" char<?))  ; expect: #<condition sort: expected a list or vector, got "cab">
(show (sort '(1) '(2)))  ; expect: #<condition sort: expected a procedure, got (2)>
