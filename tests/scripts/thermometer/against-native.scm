;; Seeded random programs give the same results by replay as on the machine's own continuations.
(import (segue) (segue thermometer))

(define seed 2018)
(define (below n)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 65536) n))

;; A term, in which `bound` continuations are in scope.
(define (term depth bound)
  (define (part) (term (- depth 1) bound))
  (case (if (= depth 0) 0 (below (if (= bound 0) 6 9)))
    ((0) (below 10))
    ((1 2) `(- ,(part) ,(part)))
    ((3) `(reset ,(part)))
    ((4 5) `(shift ,(term (- depth 1) (+ bound 1))))
    (else `(call ,(below bound) ,(part)))))

(define (evaluate term delimit capture)
  (let walk ((term (list 'reset term)) (ks '()))
    (case (and (pair? term) (car term))
      ((-) (- (* 3 (walk (cadr term) ks)) (walk (caddr term) ks)))
      ((reset) (delimit (lambda () (walk (cadr term) ks))))
      ((shift) (capture (lambda (k) (walk (cadr term) (cons k ks)))))
      ((call) ((list-ref ks (cadr term)) (walk (caddr term) ks)))
      (else term))))

(define (natively term)
  (evaluate term (lambda (body) (reset (body))) (lambda (f) (shift k (f k)))))
(define (replayed term)
  (evaluate term (lambda (body) (thermometer-reset (body))) (lambda (f) (thermometer-shift k (f k)))))

(write (remove (lambda (term) (= (natively term) (replayed term)))
               (list-tabulate 150 (lambda (i) (term 5 0)))))  ; expect: ()

;; A search tree is a leaf, a choice among subtrees, or a sum over a nested search and a subtree.
(define (tree depth)
  (case (if (= depth 0) 0 (below 6))
    ((0) (below 100))
    ((1) (vector (tree (- depth 1)) (tree (- depth 1))))
    (else (list-tabulate (below 4) (lambda (i) (tree (- depth 1)))))))

(define (leaves tree choose all)
  (all (lambda ()
         (let walk ((tree tree))
           (cond ((number? tree) tree)
                 ((list? tree) (walk (choose tree)))
                 (else (apply + (walk (vector-ref tree 0)) (leaves (vector-ref tree 1) choose all))))))))

(define (agrees? tree)
  (every (lambda (how)
           (let-values (((reflect reify) (represent list-monad how)))
             (equal? (leaves tree reflect reify) (leaves tree choose with-nondeterminism))))
         '(native thermometer cps-bind direct-return)))
(write (remove agrees? (list-tabulate 20 (lambda (i) (tree 4)))))  ; expect: ()
