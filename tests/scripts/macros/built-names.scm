(define (joined context . parts)
  (datum->syntax context
                 (string->symbol (apply string-append (map symbol->string (syntax->datum parts))))))
(define-syntax (define-getters form)
  (syntax-case form ()
    ((_ name field ...)
     (with-syntax (((getter ...) (map (lambda (f) (joined #'name #'name '- f)) #'(field ...)))
                   ((index ...) (iota (length #'(field ...)))))
       #'(begin (define (getter v) (vector-ref v index)) ...)))))
(define-getters p x y)
(write (p-y #(1 2)))  ; expect: 2
(write (let () (define-getters q z) (q-z #(3))))  ; expect: 3
