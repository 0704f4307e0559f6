;; A handler runs with the one outside it as the current handler.
(write (with-exception-handler
        (lambda (e) (list 'outer e))
        (lambda ()
          (with-exception-handler
           (lambda (e) (raise-continuable (list 'inner e)))
           (lambda () (raise-continuable 1))))))  ; expect: (outer (inner 1))
(with-exception-handler (lambda (e) 0) (lambda () (raise 'oops)))
; error: an exception handler returned from a non-continuable raise of oops
