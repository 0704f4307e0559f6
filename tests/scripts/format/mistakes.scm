(define (try . arguments)
  (guard (e (#t (display e) (newline)))
    (apply format arguments)))

(try "~a ~s" 1)  ; expect: #<condition format: no argument is left for ~s>
(try "~a" 1 2)  ; expect: #<condition format: got 1 too many arguments for the control string "~a">
(try "~q")  ; expect: #<condition format: there is no directive ~q>
(try "50~")  ; expect: #<condition format: the control string ends inside a directive>
(try "~{~a" '())  ; expect: #<condition format: ~{ has no ~}>
(try "~{~]" '())  ; expect: #<condition format: ~] is out of place>
(try "~{x~}" '(1))  ; expect: #<condition format: the body of ~{ must use an argument>
(try "~9@{~9@{~}~}" 1)  ; expect: #<condition format: the body of ~{ must use an argument>
(try "~f" 'x)  ; expect: #<condition format: expected a real number for ~f, got x>
(try "~99999999a" 1)  ; expect: #<condition format: expected a parameter from 0 to 60000, got 99999999>
(try 'x "~a" 1)  ; expect: #<condition format: expected a string, a port, #t or #f, got x>
(try "~@?" "~:*~@?")  ; expect: #<condition format: directives are nested more than 32 deep>
(display (guard (e (#t e)) (errorf 'parse "no ~s here" "x")))
; expect: #<condition parse: no "x" here>
