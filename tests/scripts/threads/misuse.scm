(import (segue) (segue threads))
(include "../fixtures/show.scm")

(show (run-threads (lambda () (spawn (lambda () (error "lost" 1))) (yield)) 5))  ; expect: #<condition lost 1>
(show (yield))  ; expect: #<condition yield: called outside run-threads>
(show (spawn 'name 1))  ; expect: #<condition spawn: expected a procedure, got 1>
(show (join 1))  ; expect: #<condition join: expected a thread, got 1>
(show (channel-send 1 2))  ; expect: #<condition channel-send: expected a channel, got 1>
(show (make-channel -1))  ; expect: #<condition make-channel: expected a non-negative exact capacity, got -1>
(show (run-threads list 0))
; expect: #<condition run-threads: expected a positive exact number of ticks, got 0>
(show (run-threads (lambda () (let ((outer (spawn 'outer list))) (run-threads (lambda () (join outer)))))))
; expect: #<condition join: the thread belongs to another run-threads: outer>
(define channel (make-channel))
(show (run-threads (lambda ()
                     (spawn (lambda () (run-threads (lambda () (channel-send channel 1)))))
                     (channel-receive channel))))
; expect: #<condition channel-send: a thread of another run-threads waits on the channel>

(define report
  (guard (e (#t (condition-message e)))
    (run-threads (lambda () (do ((i 0 (+ i 1))) ((= i 23)) (spawn (lambda () (join (current-thread)))))))))
(show (substring report (- (string-length report) 10) (string-length report)))  ; expect: "and 3 more"
