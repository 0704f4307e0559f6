(include "../fixtures/show.scm")
(define (spin) (let loop () (loop)))
(define (count-to n) (lambda () (do ((i 0 (+ i 1))) ((= i n) i))))
(define (left-after n) ((make-engine (count-to n)) 1000 (lambda (left value) left) list))
(define (expired rest) 'expired)

(show (- (left-after 10) (left-after 110)))  ; expect: 100
(show ((make-engine spin) 1 list expired))  ; expect: expired
(show (cdr ((make-engine (count-to 3)) (expt 10 30) list expired)))  ; expect: (3)

;; A new engine can run many times.
(define fresh (make-engine (count-to 2)))
(show (cdr (fresh 99 list expired)) (cdr (fresh 99 list expired)))  ; expect: (2) (2)

(define blocking (make-engine (lambda () (engine-block) 'after)))
(show (cdr (blocking 99 list (lambda (rest) (cons* 0 'blocked (cdr (rest 99 list expired)))))))
; expect: (blocked after)
(define returning
  (make-engine (lambda () (dynamic-wind void (lambda () (engine-return 1 2) (spin)) (lambda () (display "left "))))))
(show (cdr (returning 99 list expired)))  ; expect: left (1 2)

;; The outer engine pays for the inner one, and either may expire first.
(define (nest outer inner)
  ((make-engine (lambda () ((make-engine spin) inner list (lambda (rest) 'inner))))
   outer (lambda (left value) (list value (< left (- outer inner)))) (lambda (rest) 'outer)))
(show (nest 500 100) (nest 100 500))  ; expect: (inner #t) outer
