(import (segue) (segue tck))
(include "../fixtures/show.scm")
(define-syntax-rule (run program ...) (show (tck-eval 'program) ...))

(run (4 5 - 2 3 * +))  ; expect: (5)
(run (1 2 pop) (1 2 popd) (1 dup) (1 2 dup2) (1 2 dupd) (1 2 swap) (1 2 pair))
; expect: (1) (2) (1 1) (1 2 1 2) (1 1 2) (2 1) ((1 2))
(run (1 (2 +) i) (1 'x (neg) dip) (1 2 <) (3 til reverse first))  ; expect: (3) (-1 x) (1) (2)
(run (1 (10 20) ci) (0 (10 20) ci) (0 (10) ci) ((0 1) (10 (20 neg) 30) ci))  ; expect: (10) (20) () (-20)
(run (1 2 p. p pp))
; expect: (1 2)
; expect: 2
; expect: 2
; expect: (1)

(run (1 cc z))  ; expect: (1 ((1) (z) ()))
(run (7 1 cc ((8 9 0 c)) ci))  ; expect: (7 1)
(run (1 ((2) (3 +) ()) xyz 4))  ; expect: (5)

(tck-define! 'mix '(a b) '(b (a a) i))
(tck-primitive! 'hypot 2 (lambda (a b) (sqrt (+ (* a a) (* b b)))))
(run ('x 2 mix) (3 4 hypot))  ; expect: (2 x x) (5)

(run (nothing) (1 +))
; expect: #<condition tck: undefined word nothing> #<condition +: needs a data stack of depth 2, got (1)>
(run (1 c) (1 xyz))
; expect: #<condition c: no continuation is cached> #<condition xyz: expected a continuation (data instructions cache), got 1>
(show (tck-step 1))  ; expect: #<condition tck-step: expected a tcK machine, got 1>
