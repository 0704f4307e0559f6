(define (show writer obj) (writer obj) (newline))

(define shared (list 1))
(show write (list shared shared))  ; expect: ((1) (1))
(show write-simple (list shared shared))  ; expect: ((1) (1))
(show write-shared (list shared shared))  ; expect: (#0=(1) #0#)
(show write-shared (cons shared shared))  ; expect: (#0=(1) . #0#)
(show write-shared (let ((s (string #\a))) (vector s s)))  ; expect: #(#0="a" #0#)

(define lasso (list 1 2 3))
(set-cdr! (cddr lasso) (cdr lasso))
(show display lasso)  ; expect: (1 . #0=(2 3 . #0#))
(show write (list lasso lasso))  ; expect: ((1 . #0=(2 3 . #0#)) (1 . #0#))
(show display (guard (e (#t (error-object-message e))) (write-simple lasso)))
; expect: expected data without cycles, got
