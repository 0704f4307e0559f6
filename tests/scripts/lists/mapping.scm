(include "../fixtures/show.scm")

(show (map - '(1 2)) (map cons '(a b c) '(1 2)) (map car '()) (append-map list '(a b) '(1 2)))
; expect: (-1 -2) ((a . 1) (b . 2)) () (a 1 b 2)
(show (let ((seen '())) (map (lambda (x) (set! seen (cons x seen))) '(1 2 3)) seen))
; expect: (3 2 1)
(show (let ((seen '())) (for-each (lambda row (set! seen (cons row seen))) '(1 2) '(a b c)) seen))
; expect: ((2 b) (1 a))
(show (length (map - (iota 200000))) (filter-map (lambda (n) (and (odd? n) (* n n))) '(1 2 3)))
; expect: 200000 (1 9)
(show (fold cons '() '(1 2)) (fold-left list 0 '(1 2)) (fold-right list 0 '(1 2)))
; expect: (2 1) ((0 1) 2) (1 (2 0))
(show (fold list 0 '(1 2) '(a b)) (fold-left list 0 '(1 2) '(a b))
      (fold-right list 0 '(1 2) '(a b c)))
; expect: (2 b (1 a 0)) ((0 1 a) 2 b) (1 a (2 b 0))
(show (reduce list 0 '(1 2 3)) (reduce-right list 0 '(1 2 3)) (reduce + 'none '())
      (count < '(1 5) '(2 2)))
; expect: (3 (2 1)) (1 (2 3)) none 1
(show (filter odd? '(1 2 3)) (remove odd? '(1 2 3)) (remove "a" '("a" "b"))
      (partition odd? '(1 2 3)))
; expect: (1 3) (2) ("b") (1 3) (2)
(show (delete 2 '(1 2 3) <) (delete-duplicates '(b "a" b "a" c)) (delete-duplicates '(1 2 1.0) =))
; expect: (1 2) (b "a" c) (1 2)

(show (map 'car '()))  ; expect: #<condition map: expected a procedure, got car>
(show (for-each display #(1)))  ; expect: #<condition for-each: expected a proper list, got #(1)>
(show (fold-left + 0 '(1) '(1 . 2)))
; expect: #<condition fold-left: expected a proper list, got (1 . 2)>
