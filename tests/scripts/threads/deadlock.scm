(import (segue) (segue threads))
(define forks (make-channel 'forks))
(define (eat)
  (display (channel-receive forks)))
(run-threads (lambda ()
               (let ((diner (spawn "diner" eat)))
                 (spawn 'tail (lambda () (channel-send (make-channel) 1)))
                 (display (join diner)))))
; error: run-threads: deadlock
; error: thread main waits in join on diner at
; error: deadlock.scm:8:27
; error: thread diner waits in channel-receive on forks at
; error: deadlock.scm:4:12
; error: thread tail waits in channel-send at
; error: deadlock.scm:7:31
