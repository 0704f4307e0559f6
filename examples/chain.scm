;;; Every status that a continuation can have, at one breakpoint:
;;;
;;;   segue debug examples/chain.scm -x 'break double' -x run -x chain

(define spent #f)

(define (double n)
  (* n 2))

;; A one-shot continuation may be entered once. Calling it shoots it.
(define (leave-early)
  (call/1cc (lambda (k) (set! spent k) (k 'left))))

;; This one is never called, and so stays one-shot.
(define (inner)
  (+ 100 (call/1cc (lambda (k) (+ 1000 (double 21))))))

;; A multi-shot continuation could return through `outer` twice, so capturing it promotes
;; the one-shot continuation that `outer` has left under it.
(define (middle)
  (+ 10 (call/cc (lambda (k) (inner)))))

(define (outer)
  (+ 1 (call/1cc (lambda (k) (middle)))))

(leave-early)
(display (outer))                       ; expect: 1153
(newline)
