(define (show obj) (write obj) (newline))

(show (let* ((before (current-jiffy)) (after (current-jiffy))) (<= 0 before after)))  ; expect: #t
(show (map exact? (list (current-second) (current-time) (real-time) (cpu-time) (runtime))))
; expect: (#f #t #t #t #f)

(define report (open-output-string))
(show (parameterize ((current-error-port report))
        (call-with-values (lambda () (time (values 1 2))) list)))  ; expect: (1 2)
(show (substring (get-output-string report) 0 17))  ; expect: ";; (values 1 2): "
