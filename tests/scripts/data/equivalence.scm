(include "../fixtures/show.scm")

(show (eq? 'a 'a) (eq? '() '()) (eq? car car) (eq? (list 1) (list 1)) (eq? #\x #\x))
; expect: #t #t #t #f #t
(show (eqv? 2 2.0) (eqv? 0.0 -0.0) (eqv? 1e200 (* 1e200 1)) (eqv? +nan.0 +nan.0))
; expect: #f #f #t #t
(show (eqv? (expt 2 99) (expt 2 99)) (eqv? (expt 2 99) (- (expt 2 99))) (eqv? 1/2+i (+ 1/2 +i)))
; expect: #t #f #t
(show (equal? '(1 #(2 "three" #u8(4)) . 5) (cons* 1 (vector 2 "three" (bytevector 4)) 5)))
; expect: #t
(show (equal? '(1 2) '(1 2 3)) (equal? #(1) #(1 2)) (equal? "a" "A") (equal? 1 1.0)
      (equal? '(1) #(1)))
; expect: #f #f #f #f #f

;; Circular structures are equal if they unfold alike.
(show (equal? '#0=(a b . #0#) '#1=(a b a b . #1#)) (equal? '#2=(a b . #2#) '#3=(a b a . #3#)))
; expect: #t #f
(show (equal? '#4=#(1 #4#) '#5=#(1 #(1 #5#)))
      (= (equal-hash '#6=(a . #6#)) (equal-hash '#7=(a a . #7#))))
; expect: #t #t

(define (grow step count leaf)
  (do ((k 0 (+ k 1)) (tree leaf (step tree))) ((= k count) tree)))
(define (twice tree) (cons tree tree))
(show (equal? (grow list 200000 1) (grow list 200000 1))
      (equal? (grow list 200000 1) (grow list 200000 2)))
; expect: #t #f
(show (equal? (grow twice 200 1) (grow twice 200 1)) (fixnum? (equal-hash (grow twice 200 1))))
; expect: #t #t
