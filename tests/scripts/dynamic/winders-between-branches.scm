;; A jump between two branches leaves and enters only what they do not share.
(define (wind name thunk)
  (dynamic-wind (lambda () (write (list 'in name))) thunk (lambda () (write (list 'out name)))))
(define (nest n thunk) (if (= n 0) (thunk) (dynamic-wind void (lambda () (nest (- n 1) thunk)) void)))
(wind 'shared
      (lambda ()
        (let ((k (wind 'left (lambda () (nest 20 (lambda () (call/cc values)))))))
          (when k (wind 'right (lambda () (k #f)))))))
; expect: (in shared)(in left)(out left)(in right)(out right)(in left)(out left)(out shared)
