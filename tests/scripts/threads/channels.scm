(import (segue) (segue threads))
(include "../fixtures/show.scm")

(define (drain channel)
  (let loop ((items '()))
    (let ((item (channel-receive channel)))
      (if (eof-object? item) (reverse items) (loop (cons item items))))))

;; How far a sender gets before anything is received, and what then arrives.
(define (pipe capacity)
  (run-threads
   (lambda ()
     (let ((channel (make-channel capacity)) (sent 0))
       (spawn (lambda ()
                (for-each (lambda (item) (channel-send channel item) (set! sent (+ sent 1))) '(a b c))
                (channel-close channel)))
       (yield)
       (cons sent (drain channel))))))
(show (pipe 0) (pipe 2) (pipe 5))  ; expect: (0 a b c) (2 a b c) (3 a b c)

;; No value is lost or doubled, wherever preemption falls.
(define (total quantum)
  (run-threads
   (lambda ()
     (let* ((channel (make-channel 1))
            (start (lambda (thunk) (list (spawn thunk) (spawn thunk))))
            (senders (start (lambda () (for-each (lambda (n) (channel-send channel n)) (iota 8)))))
            (receivers (start (lambda () (apply + (drain channel))))))
       (for-each join senders)
       (channel-close channel)
       (apply + (map join receivers))))
   quantum))
(show (map total '(1 2 3 11)))  ; expect: (56 56 56 56)

(show (run-threads (lambda ()
                     (let ((channel (make-channel)))
                       (spawn (lambda () (channel-close channel)))
                       (channel-send channel 'late)))))
; expect: #<condition channel-send: the channel is closed, and cannot take late>
