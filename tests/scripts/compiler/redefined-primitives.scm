;; Code that is already compiled, or even running, sees a redefinition.
(define (value x) (list (car x)))
(define (tail x) (car x))
(define (test x) (if (not (pair? x)) 'atom 'pair))
(define (sum a) (+ 1 a a))
(define (passed) (map car '((1))))
(define (midway x) (eval '(set! cdr length) (interaction-environment)) (cdr x))
(define first-of car)
(define (car x) (list 'mine (first-of x)))
(write (list (value '(1)) (tail '(2)) (passed)))  ; expect: (((mine 1)) (mine 2) ((mine 1)))
(define pair? vector?)
(write (test #(1)))                               ; expect: pair
(define not values)
(write (test #(1)))                               ; expect: atom
(define + (let ((+ +)) (lambda numbers (cons (apply + numbers) numbers))))
(write (sum 2))                                   ; expect: (5 1 2 2)
(write (midway '(1 2 3)))                         ; expect: 3
(write (assq 'a '((a . 1))))                      ; expect: (a . 1)
