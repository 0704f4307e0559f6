;; A one-shot continuation can lead back under a prompt that has been left. Leaving it again is the
;; shot error, raised before any winder runs.
(import (segue) (only (segue builtins) %suspend))

(define inner #f)
(define (pause leave) (call/1cc (lambda (k) (set! inner k) (leave))))
(define (noisily thunk) (dynamic-wind (lambda () #f) thunk (lambda () (display "out"))))
(define (refused thunk)
  (call/cc (lambda (done)
             (with-exception-handler
              (lambda (e) (display (error-object-message e)) (done))
              (lambda () (thunk) (inner #f))))))

;; A guard that is shot does not catch its own refusal.
(refused (lambda () (guard (e (#t 'caught)) (list (pause (lambda () (raise 'first)))))))
; expect: attempt to return through a prompt that is already shot

(refused (lambda () (call/ec (lambda (out) (pause out) (noisily out)))))
; expect: attempt to return through a prompt that is already shot
; expect: out

(define (suspend) (%suspend 'tag))
(refused (lambda () (call-with-prompt 'tag (lambda () (pause suspend) (noisily suspend)) list)))
; expect: attempt to return through a prompt that is already shot
; expect: out
