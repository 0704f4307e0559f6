(define-syntax set-all!
  (lambda (form)
    (syntax-case form ()
      ((_ (name value) ...)
       (with-syntax (((t ...) (generate-temporaries #'(name ...))))
         #'(let ((t value) ...) (set! name t) ...))))))
(write (let ((a 1) (b 2)) (set-all! (a b) (b a)) (list a b)))  ; expect: (2 1)
