;; Engines run a computation on a ration of fuel. With them, an `or` can try its branches side by
;; side, and so find an answer even when an earlier branch never returns.

(define (first-true . thunks)
  (let next ((engines (map make-engine thunks)))
    (and (pair? engines)
         ((car engines)
          50
          (lambda (fuel-left value) (or value (next (cdr engines))))
          (lambda (rest) (next (append (cdr engines) (list rest))))))))

(define-syntax parallel-or
  (syntax-rules ()
    ((_ test ...) (first-true (lambda () test) ...))))

(define (forever) (forever))
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))

(printf "~a~%" (parallel-or (forever) (= 1 2) (fib 15)))  ; expect: 610

;; Ticks count calls and loop turns, so an engine is also a deterministic stopwatch.
(define (ticks-for thunk)
  ((make-engine thunk) 1000000 (lambda (fuel-left value) (- 1000000 fuel-left)) error))

(printf "(fib 11) makes ~a more calls than (fib 10)~%"
        (- (ticks-for (lambda () (fib 11))) (ticks-for (lambda () (fib 10)))))
; expect: (fib 11) makes 110 more calls than (fib 10)
