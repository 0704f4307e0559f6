;;; Promises.
;;;
;;; A promise points at its state, a pair of a stage and what that stage needs. When one promise
;;; hands over to another, the two come to share a state, so a chain of them takes constant space.

(define-library (segue internal promises)
  (export %delay %delay-force force make-promise promise?)
  (import (segue builtins))
  (begin
    (define-record-type promise
      (promise-in state)
      is-promise?
      (state state-of set-state!))

    ;; Returns true if `obj` is a promise.
    (define (promise? obj) (is-promise? obj))

    ;; What `delay` expands into: a promise of the value of `thunk`.
    (define (%delay thunk) (promise-in (cons 'delayed thunk)))

    ;; What `delay-force` expands into: a promise of the value of the promise that `thunk` returns.
    (define (%delay-force thunk) (promise-in (cons 'chained thunk)))

    ;; Returns `obj` if it is a promise, and otherwise a promise whose value is `obj`.
    (define (make-promise obj)
      (if (is-promise? obj) obj (promise-in (cons 'done obj))))

    ;; Returns the value of `promise`, which is computed the first time only. Any other object is
    ;; returned as it is.
    (define (force promise)
      (cond ((not (is-promise? promise)) promise)
            ((eq? (car (state-of promise)) 'done) (cdr (state-of promise)))
            (else (advance! promise (car (state-of promise)) ((cdr (state-of promise))))
                  (force promise))))

    (define (advance! promise stage result)
      (let ((state (state-of promise)))
        (cond ((eq? (car state) 'done)) ; Its own thunk forced it, and the first value stands.
              ((eq? stage 'delayed)
               (set-car! state 'done)
               (set-cdr! state result))
              ((is-promise? result)
               (set-car! state (car (state-of result)))
               (set-cdr! state (cdr (state-of result)))
               (set-state! result state))
              (else (%fail 'delay-force "expected a promise, got" result)))))))
