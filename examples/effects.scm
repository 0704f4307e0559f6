;; One program, which only says what it needs, run under handlers that decide what that means.
(import (segue) (segue effects))

(define-effect price)
(define-effect note)
(define-effect pick multi-shot)

(define (order)
  (let* ((drink (perform pick 'tea 'coffee))
         (food (perform pick 'toast 'cake)))
    (perform note drink)
    (perform note food)
    (+ (perform price drink) (perform price food))))

(define (with-prices prices thunk)
  (handle (thunk)
    ((price resume item) (resume (assq-ref prices item)))))

;; Returns the notes, followed by the result.
(define (with-notes thunk)
  (handle (thunk)
    ((note resume item) (cons item (resume)))
    ((return result) (list result))))

(define (first-pick thunk)
  (handle (thunk)
    ((pick resume first . others) (resume first))))

;; Resuming more than once is allowed because `pick` is multi-shot.
(define (every-pick thunk)
  (handle (thunk)
    ((pick resume . items) (append-map resume items))
    ((return result) (list result))))

(define (bill)
  (with-prices '((tea . 2) (coffee . 3) (toast . 4) (cake . 6))
               (lambda () (with-notes order))))

(printf "~a~%" (first-pick bill))  ; expect: (tea toast 6)
(printf "~a~%" (every-pick bill))
; expect: ((tea toast 6) (tea cake 8) (coffee toast 7) (coffee cake 9))
