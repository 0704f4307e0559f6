(include "../fixtures/show.scm")

(define ring (circular-list 1 2 3))
(show (list? ring) (length+ ring) (memv 3 ring) (list-ref ring (expt 10 15)) (take ring 4))
; expect: #f #f #0=(3 1 2 . #0#) 2 (1 2 3 1)
(show (map + ring '(10 20 30 40)) (find even? ring))  ; expect: (11 22 33 41) 2

;; Each of these would otherwise never end.
(define (refuses? thunk)
  (guard (e ((error-object? e) (and (string-contains (error-object-message e) "list") #t)))
    (thunk)
    #f))
(define-syntax unrefused
  (syntax-rules ()
    ((_ call ...) (append (if (refuses? (lambda () call)) '() '(call)) ...))))
(show (unrefused (length ring) (reverse ring) (append ring '()) (list-copy ring) (last-pair ring)
                 (memq 0 ring) (member 0 ring) (member 0 ring =) (assq 0 (circular-list '(1)))
                 (list->vector ring) (map - ring) (map + ring ring) (for-each - ring)
                 (fold + 0 ring) (filter odd? ring) (any zero? ring) (every positive? ring)
                 (take-while positive? ring) (last ring) (take-right ring 1) (sort ring <)))
; expect: ()
