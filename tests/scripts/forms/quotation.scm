(include "../fixtures/show.scm")

(show 'a ''a '#(1 (2)) `(1 ,(+ 1 1) ,@(list 3 4) . ,(+ 2 3)) `#(a ,@'(b c)))
; expect: a (quote a) #(1 (2)) (1 2 3 4 . 5) #(a b c)
(show (equal? `(1 `(2 ,(3 ,(+ 2 2)))) '(1 `(2 ,(3 4)))))  ; expect: #t
