(import (segue) (segue threads))
(include "../fixtures/show.scm")

(define (chatter)
  (do ((i 0 (+ i 1))) ((= i 2) (values 'x 'y))
    (display (thread-name (current-thread)))
    (yield)))
(show (run-threads (lambda ()
                     (let* ((a (spawn 'a chatter)) (b (spawn chatter)))
                       (display (thread-done? a))
                       (join a)
                       (display (thread-done? a))
                       (join b)))))  ; expect: #fa2a2#tx y

;; A switch runs no winder, and each thread keeps its own parameters.
(define colour (make-parameter 'none))
(define (painter name)
  (lambda ()
    (parameterize ((colour name))
      (dynamic-wind (lambda () (display "(")) (lambda () (yield) (display (colour))) (lambda () (display ")"))))))
(run-threads (lambda () (spawn (painter 'red)) (spawn (painter 'blue))))  ; expect: ((red)blue)

;; Switching promotes nothing.
(show (call/1cc (lambda (k) (run-threads (lambda () (spawn yield) (yield))) (continuation-status k))))
; expect: one-shot

(show (run-threads current-thread))  ; expect: #<thread name: main continuation: #f task: #<procedure>>
