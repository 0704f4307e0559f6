(include "../fixtures/show.scm")

(show (vector 1 'b) (make-vector 2 'x) (vector-length #()) (vector-ref #(a b) 1) (vector? '(1)))
; expect: #(1 b) #(x x) 0 b #f
(show (vector->list #(a b c) 1) (list->vector '(1 2)) (vector-copy #(a b c) 1 2)
      (vector-append #(1) #() #(2)))
; expect: (b c) #(1 2) #(b) #(1 2)

(define (after change!)
  (let ((v (vector 1 2 3 4)))
    (change! v)
    v))
(show (after (cut vector-set! <> 3 'x)) (after (cut vector-fill! <> 0 2)))
; expect: #(1 2 3 x) #(1 2 0 0)
(show (after (lambda (v) (vector-copy! v 1 v 0 3))) (after (cut vector-copy! <> 2 #(a b c) 1)))
; expect: #(1 1 2 3) #(1 2 b c)

(show (vector-map - #(1 2)) (vector-map + #(1 2 3) #(10 20)))  ; expect: #(-1 -2) #(11 22)
(show (let ((sum 0)) (vector-for-each (lambda (a b) (set! sum (+ sum (* a b)))) #(1 2) #(3 4)) sum))
; expect: 11

(show (vector-ref #(a b) -1))
; expect: #<condition vector-ref: expected an index in the range 0 to 1, got -1>
(show (vector-set! (vector) 0 'x))
; expect: #<condition vector-set!: the vector is empty, so no index is in range; got 0>
(show (vector-map - '(1)))  ; expect: #<condition vector-map: expected a vector, got (1)>
