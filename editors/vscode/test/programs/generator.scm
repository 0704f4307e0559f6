;; Two walks over trees, each suspended between leaves.
(import (segue) (srfi 158))

(define (leaves tree)
  (make-coroutine-generator
   (lambda (yield)
     (let count ((tree tree))
       (cond ((pair? tree)
              (+ (count (car tree))
                 (count (cdr tree))))
             ((null? tree) 0)
             (else
              (when (eq? tree 'c)
                (display "at c\n")) ; stop
              (yield tree)
              1))))))

(define left (leaves '((a b) (c d))))
(define right (leaves '(1 (2 (3 4)))))

(define (pairs n)
  (if (= n 0)
      '()
      (cons (list (left) (right))
            (pairs (- n 1)))))

(display (pairs 4))
