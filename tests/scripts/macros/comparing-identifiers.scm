(define-syntax compare
  (lambda (form)
    (syntax-case form ()
      ((_ a) #`(list #,(free-identifier=? #'a #'map) #,(bound-identifier=? #'a #'map))))))
(write (compare map))  ; expect: (#t #f)
(write (let ((map 1)) (compare map)))  ; expect: (#f #f)
(write (list (identifier? #'a) (identifier? 'a) (bound-identifier=? #'a #'a)))  ; expect: (#t #f #t)
