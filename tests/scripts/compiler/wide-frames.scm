;; A frame that is larger than the slop, and than a tiny segment, comes back wherever it is put.
(define names (map (lambda (n) (string->symbol (format #f "v~a" n))) (iota 100)))
(define wide
  (eval `(lambda (capture n)
           (let ((before (if (= n 0) (capture values) (wide capture (- n 1)))))
             (let ,(map (lambda (name) `(,name (list n))) names)
               (if (= n 20) (length (list ,@names)) before))))
        (interaction-environment)))
(write (list (wide call/cc 20) (wide call/1cc 20)))  ; expect: (100 100)
