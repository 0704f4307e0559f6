(define tag (make-prompt-tag))
(define (count-to n)
  (let resume ((next (lambda () (do ((i 0 (+ i 1))) ((= i n) i) (abort-to-prompt tag)))))
    (call-with-prompt tag next resume)))
(write (count-to 30000))  ; expect: 30000
(write (let loop ((n 0)) (if (= n 30000) n (reset (loop (+ n 1))))))  ; expect: 30000
(abort-to-prompt tag)  ; error: abort-to-prompt: no enclosing prompt has the tag (prompt)
