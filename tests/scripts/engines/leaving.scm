;; Leaving an engine stops its timer, and coming back starts it again.
(include "../fixtures/show.scm")
(define (busy value) (do ((i 0 (+ i 1))) ((= i 300) value)))
(define (run thunk) ((make-engine thunk) 50 (lambda (left value) value) (lambda (rest) 'expired)))

(show (busy (call/1cc (lambda (k) (run (lambda () (k 'jumped)))))))  ; expect: jumped
(show (guard (e ((busy #t) (busy e))) (run (lambda () (raise 'raised)))))  ; expect: raised
(show (call-with-prompt 'tag
                        (lambda () (run (lambda () (abort-to-prompt 'tag) (busy 'finished))))
                        (lambda (k) (busy #f) (k))))  ; expect: expired

;; Expiry promotes nothing, inside the engine or around it.
(define inner #f)
(show (call/1cc (lambda (outer)
                  (run (lambda () (call/1cc (lambda (k) (set! inner k) (busy #f)))))
                  (map continuation-status (list outer inner)))))  ; expect: (one-shot one-shot)
