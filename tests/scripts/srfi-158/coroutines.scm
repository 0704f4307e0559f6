(import (segue) (srfi 158))
(include "../fixtures/show.scm")

(define letters (make-coroutine-generator (lambda (yield) (yield 'a) (yield 'b))))
(show (letters) (letters) (eof-object? (letters)) (eof-object? (letters)))  ; expect: a b #t #t

;; Neither the consumer's one-shot continuation nor the producer's is promoted.
(show (call/1cc
       (lambda (outer)
         (generator->list
          (make-coroutine-generator
           (lambda (yield)
             (call/1cc (lambda (inner) (yield 1) (yield (map continuation-status (list outer inner)))))))))))
; expect: (1 (one-shot one-shot))

;; An inner generator can yield for an outer one.
(show (generator->list
       (make-coroutine-generator
        (lambda (outer)
          (generator-for-each outer (make-coroutine-generator (lambda (inner) (outer 1) (inner 2))))))))
; expect: (1 2)

(define selfish (make-coroutine-generator (lambda (yield) (yield yield) (selfish))))
(show ((selfish) 1))  ; expect: #<condition yield: called while its generator is not running>
(show (selfish))
; expect: #<condition make-coroutine-generator: the generator is running, or was left by an error or a jump>
