(import (segue) (only (segue builtins) %suspend))
(define (suspended thunk) (call-with-prompt 'tag thunk values))

;; A coroutine that is parked inside the slice comes along when the slice is resumed.
(define slice
  (suspended
   (lambda ()
     (let ((parked (call/1cc (lambda (back) (call/1cc back) (%suspend 'tag) 'unreached))))
       (%suspend 'tag)
       (parked #f)))))
(write (continuation-status slice))           ; expect: one-shot
(write (continuation-status (slice #f)))      ; expect: one-shot
(write (continuation-status slice))           ; expect: shot
(slice #f)                                    ; error: already shot
