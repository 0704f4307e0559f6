;; The thread's chain runs through a shot record, and the guard below that is still found.
(write
 (guard (e (#t (list 'caught e)))
   (let ((thread (call/1cc (lambda (return) (call/1cc return) (raise 'oops)))))
     (thread #f))))  ; expect: (caught oops)
