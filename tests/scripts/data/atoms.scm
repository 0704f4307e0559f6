(include "../fixtures/show.scm")

(show (not #f) (not '()) (boolean? #f) (boolean? 0) (boolean=? #f #f #f) (boolean=? #t #f))
; expect: #t #f #t #f #t #f
(show (symbol? 'a) (symbol? "a") (symbol=? 'a 'a 'b) (symbol->string 'Hello)
      (string->symbol "two words"))
; expect: #t #f #f "Hello" |two words|
(show (symbol-append 'make- 'point) (eq? (gensym) (gensym)) (symbol->string (gensym "t")))
; expect: make-point #f "t3"
(show (let ((g (gensym))) (eq? g (string->symbol (symbol->string g)))))  ; expect: #f
(show (map procedure? (list car map (lambda () 1) (call/cc values) (make-parameter 1) 'car)))
; expect: (#t #t #t #t #t #f)
(show (values 1 2) (values) (values 3) (call-with-values (lambda () (values 4 5)) +))
; expect: 1 2 3 9
(show (symbol->string "a"))  ; expect: #<condition symbol->string: expected a symbol, got "a">
