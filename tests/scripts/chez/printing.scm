(import (chezscheme))
(define (text . objs) (printf "~{~s~^ ~}~%" objs))

;; A writer serves every way of printing, and the types that extend its own.
(define-record-type tag (fields (mutable value)))
(define-record-type fancy-tag (parent tag))
(record-writer (record-type-descriptor tag)
               (lambda (tag port print)
                 (display "<" port)
                 (print (tag-value tag) port)
                 (display ">" port)))
(display (list (make-tag "a") (vector (make-fancy-tag (make-tag #\b)))))  ; expect: (<a> #(<<b>>))
(write (make-tag "a"))  ; expect: <"a">
(let ((tag (make-tag "a"))) (printf "~a ~s ~5a|~%" tag tag tag))  ; expect: <a> <"a"> <a>  |
(write (format "~s" (make-tag 1)))  ; expect: "<1>"
(pretty-print (list (make-tag ''a)))  ; expect: (<(quote a)>)

;; It runs at each printing, so it shows a change.
(define changing (make-tag 1))
(text changing)  ; expect: <1>
(tag-value-set! changing (list changing))
(text changing)  ; expect: <(#<tag ...>)>
(display (guard (raised (#t raised)) (car changing)))
; expect: #<condition car: expected a pair, got <(#<tag ...>)>>

(define-record-type plain (fields x y))
((record-writer (record-type-descriptor plain)) (make-plain 1 "s") (current-output-port) write)
; expect: #<plain x: 1 y: "s">

;; Nothing is printed if a writer fails, and a writer that is re-entered adds to its text.
(record-writer (record-type-descriptor plain) (lambda (plain port print) (raise 'no)))
(write (guard (raised (#t raised)) (write (list 1 (make-plain 1 2)))))  ; expect: no
(let ((again #f) (count 0))
  (record-writer (record-type-descriptor plain)
                 (lambda (plain port print) (print (call/cc (lambda (k) (set! again k) 0)) port)))
  (write (list (make-plain 1 2)))
  (set! count (+ count 1))
  (when (< count 2) (again count)))  ; expect: (0)(01)

(parameterize ((print-length 2))
  (text '(1 2 3) '(#(1 2 3) (1 2)) '(1 2 . 3))  ; expect: (1 2 ...) (#(1 2 ...) (1 2)) (1 2 . 3)
  (display '(1 2 3)))  ; expect: (1 2 3)
(parameterize ((print-length 0)) (text '(1) '#(1) '#()))  ; expect: (...) #(...) #()
(parameterize ((print-level 1)) (text '(1 (2) #(3) ())))  ; expect: (1 (...) #(...) ())
(let ((shared (list 1)))
  (parameterize ((print-graph #t))
    (text (list shared shared))  ; expect: (#0=(1) #0#)
    (write-simple (list shared shared))  ; expect: ((1) (1))
    (display (list shared shared))))  ; expect: ((1) (1))
(parameterize ((print-radix 16))
  (text 255 -1/17)  ; expect: #xFF #x-1/11
  (display 255))  ; expect: FF
(parameterize ((print-radix 3)) (text 5))  ; expect: #3r12
(parameterize ((pretty-line-length 20)) (pretty-print '(define (f x) (g x x) (h x x))))
; expect: (define (f x)
; expect:   (g x x)
; expect:   (h x x))

(print-length -1)  ; error: print-length: expected #f or a non-negative fixnum, got -1
