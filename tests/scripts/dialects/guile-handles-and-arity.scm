(use-modules (guile))
(define counts (make-hash-table))
(for-each (lambda (word)
            (let ((handle (hash-create-handle! counts word 0))) (set-cdr! handle (+ (cdr handle) 1))))
          (list "a" "b" (string #\a)))
(set-cdr! (hash-get-handle counts "b") 10)
(hash-for-each-handle (lambda (handle) (set-cdr! handle (* 2 (cdr handle)))) counts)
(write (list (hash-ref counts "a") (hash-ref counts "b") (hash-get-handle counts "c")))
; expect: (4 20 #f)

(define by-identity (make-hash-table))
(define key (list 1))
(set-cdr! (hashq-create-handle! by-identity key 0) 'set)
(write (list (hashq-get-handle by-identity key) (hashq-get-handle by-identity (list 1))))
; expect: (((1) . set) #f)

(write (map procedure-minimum-arity (list cons (lambda (a . b) a))))  ; expect: ((2 0 #f) (1 0 #t))
(write (map thunk? (list list car (lambda () 1) 5)))  ; expect: (#t #f #t #f)
(write ((case-lambda "Says how many." (() 0) ((a) 1)) 'a))  ; expect: 1

(set-source-property! key 'line 3)
(write (source-property (cons-source key 1 2) 'line))  ; expect: 3
(write (map supports-source-properties? (list key 'a 1)))  ; expect: (#t #f #f)
