(import (segue) (srfi 158))
(include "../fixtures/show.scm")
(define-syntax-rule (drain gen ...) (show (generator->list gen) ...))
(define (digits) (make-iota-generator 6))

(drain (generator) (gtake (circular-generator 1 2) 3) (make-iota-generator 2 8 2.0))
; expect: () (1 2 1) (8.0 10.0)
(drain (gtake (make-range-generator 3) 2) (make-range-generator 3 8 2) (list->generator '(a)))
; expect: (3 4) (3 5 7) (a)
(drain (vector->generator #(a b c) 1) (reverse-vector->generator #(a b c)) (reverse-vector->generator #(a b c) 2 1))
; expect: (b c) (c b a) (b)
(drain (string->generator "abc" 1 2) (bytevector->generator #u8(1 2)) (make-for-each-generator string-for-each "a"))
; expect: (#\b) (1 2) (#\a)
(drain (make-unfold-generator zero? - sub1 2))  ; expect: (-2 -1)

(drain (gcons* 'a 'b (generator 1)) (gappend (generator 1) (generator) (generator 2)) (gflatten (generator '(1) '() '(2 3))))
; expect: (a b 1) (1 2) (1 2 3)
(drain (ggroup (digits) 4) (ggroup (digits) 4 '-))  ; expect: ((0 1 2 3) (4 5)) ((0 1 2 3) (4 5 - -))
(drain (gmerge < (generator 1 4) (generator 1.0 2) (generator 0 5)))  ; expect: (0 1 1.0 2 4 5)
(drain (gmap + (digits) (generator 10 20)) (gcombine (lambda (n sum) (values sum (+ n sum))) 0 (digits)))
; expect: (10 21) (0 0 1 3 6 10)
(drain (gfilter odd? (digits)) (gremove odd? (digits)) (gstate-filter (lambda (n on) (values on (not on))) #t (digits)))
; expect: (1 3 5) (0 2 4) (0 2 4)
(drain (gtake (generator 1) 2 0) (gdrop (digits) 4) (gtake-while even? (digits)) (gdrop-while even? (digits)))
; expect: (1 0) (4 5) (0) (1 2 3 4 5)
(drain (gdelete 1.0 (generator 1 2) =) (gdelete-neighbor-dups (generator 1 1 2 1)))  ; expect: (2) (1 2 1)
(drain (gindex (digits) (generator 0 2 9)) (gselect (digits) (generator #f #t #t)))  ; expect: (0 2) (1 2)

(show (generator->reverse-list (digits) 2) (generator->vector (digits) 1) (generator->string (generator #\a)))
; expect: (1 0) #(0) "a"
(show (generator->vector! (vector 'a 'b 'c) 1 (digits)) (generator-fold + 0 (digits) (digits)))  ; expect: #(a 0 1) 30
(show (generator-map->list * (digits) (generator 5 5)) (generator-find odd? (digits)) (generator-find string? (digits)))
; expect: (0 5) 1 #f
(show (generator-count odd? (digits)) (generator-any (cut memv <> '(3)) (digits)) (generator-every values (digits)))
; expect: 3 (3) 5
(show (generator-unfold (generator 1 2) unfold))  ; expect: (1 2)
(generator-for-each display (digits))  ; expect: 012345

(show (gmap 1 (digits)))  ; expect: #<condition gmap: expected a procedure, got 1>
(show (gtake (digits) -1))  ; expect: #<condition gtake: expected a non-negative exact integer, got -1>
(show (vector->generator #(1) 2))  ; expect: #<condition vector->generator: expected a range within 0 to 1, got 2 1>
