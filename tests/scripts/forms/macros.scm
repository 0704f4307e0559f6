(include "../fixtures/show.scm")

(define-syntax either (syntax-rules () ((_ a b) (let ((t a)) (if t t b)))))
(show (let ((t 5) (if list)) (either #f t)))  ; expect: 5

(define-syntax ends (syntax-rules () ((_ a b ... c . d) '(a c d)) ((_ #(a ...)) '(a ...))))
(show (ends 1 2 3 4 . 5) (ends #(1 2)))  ; expect: (1 4 5) (1 2)

(define-syntax flatten (syntax-rules etc () ((_ (a etc) etc) '(a etc etc ...))))
(show (flatten (1 2) () (3)))  ; expect: (1 2 3 ...)

(define-syntax define-lister
  (syntax-rules () ((_ name) (define-syntax name (syntax-rules () ((_ a (... ...)) (list a (... ...))))))))
(define-lister gather)
(show (gather 1 2))  ; expect: (1 2)

(define (which) 'outer)
(show (let-syntax ((which (syntax-rules () ((_) (list (which)))))) (which)))  ; expect: (outer)
(show (letrec-syntax ((size (syntax-rules () ((_) 0) ((_ a b ...) (+ 1 (size b ...)))))) (size x y z)))
; expect: 3
