;; Included by each experiment: its arguments, and the timing and checking of its result.

;; The text of the argument at `index`, counting from 0, or false.
(define (argument index)
  (let ((arguments (cdr (command-line))))
    (and (< index (length arguments)) (list-ref arguments index))))

(define (size-argument index default)
  (let ((size (if (argument index) (string->number (argument index)) default)))
    (unless (and (exact-integer? size) (> size 0))
      (error "expected a positive integer, got" (argument index)))
    size))

;; `variants` pairs names with values. The first argument names one, and the first is the default.
(define (variant-argument variants)
  (let ((variant (assoc (or (argument 0) (caar variants)) variants)))
    (unless variant
      (error "expected one of" (map car variants)))
    (cdr variant)))

;; Prints the result of `thunk` and the seconds that it took, or fails if the result is wrong.
(define (measure expected thunk)
  (let* ((start (current-jiffy))
         (result (thunk))
         (seconds (inexact (/ (- (current-jiffy) start) (jiffies-per-second)))))
    (unless (equal? result expected)
      (error "wrong result, expected and got:" expected result))
    (printf "~a ~a~%" result seconds)))

;; Calls `thunk` on top of `depth` waiting frames.
(define (at-depth depth thunk)
  (if (= depth 0)
      (thunk)
      (let ((result (at-depth (- depth 1) thunk)))
        (+ result 0))))
