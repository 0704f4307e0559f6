;; A hundred threads take turns, and send mail.
(import (segue) (segue threads))

(define mail (make-channel 'mail))

(define (worker id)
  (yield)
  (when (= id 50)
    (display "half way\n")) ; stop
  (channel-send mail id)
  'sent)

(define (reader)
  (display (channel-receive mail)))

(run-threads
 (lambda ()
   (do ((id 0 (+ id 1))) ((= id 100))
     (spawn (lambda () (worker id))))
   (do ((n 0 (+ n 1))) ((= n 100))
     (reader))))
