(use-modules (ice-9 rdelim))
(define (place port) (list (port-line port) (port-column port)))

(define port (open-input-string "ab\nλ\tc\n(x\n y) z"))
(define (after step) (step port) (place port))
(write (map-in-order after (list peek-char read-char read-line read-char read-char read-line read)))
; expect: ((0 0) (0 1) (1 0) (1 1) (1 8) (2 0) (3 3))
(write (after (lambda (port) (unread-char #\) port))))  ; expect: (3 2)
(write (after read-char))  ; expect: (3 3)
(set-port-line! port 10)
(set-port-column! port 20)
(write (after read-char))  ; expect: (10 21)
(write (port-filename port))  ; expect: #f

;; A file is read in many pieces.
(call-with-output-file "lines.txt"
  (lambda (port)
    (do ((i 0 (+ i 1))) ((= i 3000)) (display "a line of text, and quite a long one at that\n" port))
    (display "end" port)
    (write (place port))))  ; expect: (3000 3)
(call-with-input-file "lines.txt"
  (lambda (port)
    (do () ((eof-object? (read-line port))))
    (write (cons (port-filename port) (place port)))))  ; expect: ("lines.txt" 3000 3)

(port-line 5)  ; error: port-line: expected a port, got 5
