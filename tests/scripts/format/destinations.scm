(write (list (format "~a" 1) (format #f "~a" 2)))  ; expect: ("1" "2")
(format #t "~%~a~%" 3)  ; expect: 3
(format (current-output-port) "~a~%" 4)  ; expect: 4
(printf "~a~%" 5)  ; expect: 5
(fprintf (current-output-port) "~a~%" 6)  ; expect: 6

;; Columns count from what the port has already been given.
(display "ab")
(printf "~4tc~&~&d~%")
; expect: ab  c
; expect: d
