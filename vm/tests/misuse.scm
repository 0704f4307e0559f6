;; `(misuse seed procedure ...)` calls the procedures with random arguments, inside one extent of
;; each sort, and ignores what they raise.
(import (segue) (segue builtins))

(define parameter (make-parameter 1 values))
(define (pause) (%suspend 'tag))
(define (slice-of thunk) (call-with-prompt 'tag thunk (lambda (k) k)))

(define (make-samples k)
  (vector 0 1 2 3 5 7 100000 (greatest-fixnum) -1 1.5 #f #t '() 'tag "text" (vector 1) (list list 1)
          parameter car values list pause (lambda () 1) (lambda (k) (k 1))
          k (call/1cc values) (call/ec values) (reset (shift k k))
          (slice-of pause) (slice-of (lambda () (%preempt 'tag)))
          (guard (e (#t e)) (car 1)) (interaction-environment)))

(define (try procedure samples)
  (define (choose) (vector-ref samples (random (vector-length samples))))
  (call/1cc (lambda (here)
              (let ((arguments (list-tabulate (random (+ 2 (random 5)))
                                              (lambda (n) (if (= (random 8) 0) here (choose))))))
                (with-exception-handler here (lambda () (apply procedure arguments)))))))

(define (inside-extents thunk)
  (guard (e (#t e))
    (call-with-prompt 'tag
      (lambda () (reset (dynamic-wind list (lambda () (parameterize ((parameter 2)) (thunk))) list)))
      (lambda (k . values) (k #f)))))

(define (misuse seed . procedures)
  (random-seed (+ seed 1))
  (do ((round 0 (+ round 1))) ((= round 12))
    (inside-extents
     (lambda ()
       (call/1cc (lambda (k)
                   (let ((samples (make-samples k)))
                     (do ((turn 0 (+ turn 1))) ((= turn 4))
                       (for-each (lambda (procedure) (try procedure samples)) procedures)))))
       (raise 'done)))))

(misuse 0)
