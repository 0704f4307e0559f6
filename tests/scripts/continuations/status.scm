(define (status k) (write (continuation-status k)))
(call/1cc status)                                         ; expect: one-shot
(call/cc status)                                          ; expect: multi-shot
(call/1cc (lambda (k) (call/cc values) (status k)))       ; expect: promoted
(status (call/1cc values))                                ; expect: shot
(status (call/1cc (lambda (k) (k k))))                    ; expect: shot
(status (call/1cc (lambda (k) (call/cc values) k)))       ; expect: promoted
(status (reset (shift k k)))                              ; expect: multi-shot
(write (map continuation? (list (call/cc values) (reset (shift k k)) (call/ec values) car)))
; expect: (#t #t #t #f)
