;; The results of "Capturing the Future by Replaying the Past".
(import (segue) (segue thermometer))
(include "../fixtures/show.scm")
(define-syntax-rule (all body) (with-nondeterminism (lambda () body)))

(show (all (* (choose '(2 3 4)) (choose '(5 6)))))  ; expect: (10 12 15 18 20 24)
(show (all (* 2 (choose '()))))  ; expect: ()
(show (all (+ 2 (* (choose '(1 2 3)) (choose '(1 10 100))))))  ; expect: (3 12 102 4 22 202 5 32 302)
(show (all (if (choose '(#t #f)) (all (choose '(1 2))) '())))  ; expect: ((1 2) ())

(show (thermometer-reset (append '(1 2) (thermometer-shift k '(3 4)))))  ; expect: (3 4)
(show (thermometer-reset (* 3 (thermometer-shift k (list (k 2) (k 3) (k 4))))))  ; expect: (6 9 12)
(show (thermometer-reset (+ 1 (thermometer-shift k (* (k 1) (k 2) (k 3))))))  ; expect: 24
(show (thermometer-reset (* (thermometer-shift k (+ 1 (k 2))) (thermometer-shift l (+ 1 (l 3))))))
; expect: 8
(show (+ 1 (thermometer-reset (+ 2 (thermometer-shift k (* 3 (thermometer-shift l (l (k 10)))))))))
; expect: 37

;; Section 5.3 counts the runs of this body: 10 in general, and 6 once optimised.
(define (products how)
  (let-values (((reflect reify) (represent list-monad how)) ((runs) 0))
    (let ((results (reify (lambda ()
                            (set! runs (+ runs 1))
                            (let ((x (* (reflect '(2 3 4)) (reflect '(5 7)))))
                              (if (>= x 20) x (reflect '())))))))
      (list results runs))))
(show (products 'native) (products 'thermometer))  ; expect: ((21 20 28) 1) ((21 20 28) 10)
(show (products 'cps-bind) (products 'direct-return))  ; expect: ((21 20 28) 10) ((21 20 28) 6)

(define (counter how)
  (let-values (((reflect reify) (represent state-monad how)))
    (define (update f) (reflect (lambda (state) (cons state (f state)))))
    ((reify (lambda () (update (const 5)) (update add1) (* 2 (update values)))) 0)))
(show (counter 'native) (counter 'thermometer))  ; expect: (12 . 6) (12 . 6)

(define (sums how)
  (let-values (((reflect reify) (represent maybe-monad how)))
    (map (lambda (maybe) (reify (lambda () (+ (reflect '(1)) (reflect maybe))))) '((2) #f))))
(show (map sums '(native thermometer cps-bind direct-return)))
; expect: (((3) #f) ((3) #f) ((3) #f) ((3) #f))

;; Replay uses no continuation, so it promotes none.
(show (call/1cc (lambda (k) (products 'thermometer) (continuation-status k))))  ; expect: one-shot
