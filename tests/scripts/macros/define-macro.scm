(define-macro (swap! a b)
  (let ((t (gensym)))
    `(let ((,t ,a)) (set! ,a ,b) (set! ,b ,t))))
(write (let ((g1 1) (g2 2)) (swap! g1 g2) (list g1 g2)))  ; expect: (2 1)
(defmacro if-it (test then) `(let ((it ,test)) (and it ,then)))
(write (if-it 4 (* it it)))  ; expect: 16
(define-macro (early expression) (eval expression))
(write (early (fold-left + 0 '(1 2))))  ; expect: 3
