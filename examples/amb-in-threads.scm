;; Why one-shot continuations must be promoted. The threads here run on call/1cc, and know nothing
;; of the backtracking inside them, which runs on call/cc. A choice point takes in every one-shot
;; continuation below it, and may return through it many times, so call/cc makes those multi-shot.
(import (segue) (segue amb) (segue threads))

(define (between low high) (amb-choose (iota (+ (- high low) 1) low)))

;; Written with an early exit in mind, and no thought of returning twice.
(define last-exit #f)
(define (with-exit proc)
  (call/1cc (lambda (exit) (set! last-exit exit) (proc exit))))

(define (right-triangles perimeter)
  (amb-collect
   (let* ((a (with-exit (lambda (exit) (exit (between 1 (quotient perimeter 3))))))
          (b (between a (quotient perimeter 2)))
          (c (- perimeter a b)))
     (amb-require (= (+ (* a a) (* b b)) (* c c)))
     (list a b c))))

(define (search perimeter)
  (spawn perimeter (lambda () (printf "~a: ~a~%" perimeter (right-triangles perimeter)))))

;; Under preemption the searches interleave, and the shortest ends first.
(run-threads (lambda () (for-each search '(60 30 12))) 100)
; expect: 12: ((3 4 5))
; expect: 30: ((5 12 13))
; expect: 60: ((10 24 26) (15 20 25))

(printf "~a~%" (continuation-status last-exit))  ; expect: promoted
