(pretty-print '(list 'a `(b ,c ,@d)))  ; expect: (list 'a `(b ,c ,@d))

(pretty-print
 '(define (count-leaves tree)
    (let loop ((tree tree) (count 0))
      (cond ((null? tree) count)
            ((pair? tree) (loop (cdr tree) (loop (car tree) count)))
            (else (+ count 1))))))
; expect: (define (count-leaves tree)
; expect:   (let loop ((tree tree) (count 0))
; expect:     (cond ((null? tree) count)
; expect:           ((pair? tree) (loop (cdr tree) (loop (car tree) count)))
; expect:           (else (+ count 1)))))

(pretty-print (make-vector 20 1000))
; expect: #(1000 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000
; expect:   1000 1000 1000 1000 1000)
