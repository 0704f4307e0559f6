(include "../fixtures/show.scm")

(show (assert (+ 1 2)) (assert (= 1 2)))  ; expect: 3 #<condition assert: assertion failed: (= 1 2)>
(show (receive (a . more) (values 1 2) (list a more))
      ((rec (down n) (if (= n 0) 'end (down (- n 1)))) 2))
; expect: (1 (2)) end
(show (and-let* ((a 1) ((odd? a)) a (b (+ a 1))) b) (and-let* ((a #f)) 1) (and-let* ())
      (and-let* ((a 5))))
; expect: 2 #f #t 5
(show ((cut list 1 <> 3 <...>) 2 4 5) ((cut <> 1) -) ((λ (x) x) 1))  ; expect: (1 2 3 4 5) -1 1
(show (let* ((n 1) (late (cut + n <>)) (early (cute + n <>))) (set! n 10) (list (late 0) (early 0))))
; expect: (10 1)

(define-syntax-rule (increment! place) (set! place (+ place 1)))
(define depth 0)
(define (current) depth)
(show (fluid-let ((depth 5)) (increment! depth) (current))
      (call/cc (lambda (k) (fluid-let ((depth 1)) (k 0)))) depth)
; expect: 6 0 0

(define odds '())
(show (while (< depth 9)
        (increment! depth)
        (when (even? depth) (continue))
        (when (= depth 5) (break 'stopped))
        (set! odds (cons depth odds)))
      odds
      (while (< depth 9) (increment! depth)))
; expect: stopped (3 1) #f
