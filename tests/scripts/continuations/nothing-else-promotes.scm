(define (after thunk) (call/1cc (lambda (k) (thunk) (write (continuation-status k)))))
(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))
(after (lambda () (depth 20000)))                                  ; expect: one-shot
(after (lambda () (guard (e (#t 0)) (car 0))))                     ; expect: one-shot
(after (lambda () (call/ec (lambda (k) (k 0)))))                   ; expect: one-shot
(after (lambda () (reset (shift k (k (k 0))))))                    ; expect: one-shot
(after (lambda () (eval '(+ 1 2) (interaction-environment))))      ; expect: one-shot

;; A capture up to a prompt promotes what is above the prompt.
(reset (call/1cc (lambda (k) (shift s (write (continuation-status k))))))  ; expect: promoted
