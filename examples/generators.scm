;; Do two trees have the same leaves? Each is walked by a coroutine, only as far as is needed.
;; A yield is a one-shot switch: it copies no frame, however deep the walk is.
(import (segue) (srfi 158))

(define (leaves tree)
  (make-coroutine-generator
   (lambda (yield)
     (let walk ((tree tree))
       (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
             ((not (null? tree)) (yield tree)))))))

(define (same-fringe? a b)
  (let ((left (leaves a)) (right (leaves b)))
    (let compare ()
      (let ((leaf (left)))
        (and (eqv? leaf (right))
             (or (eof-object? leaf) (compare)))))))

(printf "~a~%" (same-fringe? '((1 2) (3 (4))) '(1 (2 3) 4)))  ; expect: #t
(printf "~a~%" (same-fringe? '(1 2 3) '(1 (3 2))))  ; expect: #f

;; A generator may be endless.
(define fibonacci
  (make-coroutine-generator
   (lambda (yield)
     (let loop ((a 0) (b 1))
       (yield a)
       (loop b (+ a b))))))

(printf "~a~%" (generator->list (gfilter even? fibonacci) 6))  ; expect: (0 2 8 34 144 610)
