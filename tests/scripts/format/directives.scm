(define (show . arguments) (display (apply format arguments)) (newline))

(show "~5a|~5@A|~5,,,'*s|~va|" 'ab "cd" "e" 2 'x)  ; expect: ab   |   cd|"e"**|x |
(show "|~4d|~4,'0d|~:d|~@d" 42 42 -1234567 5)  ; expect: |  42|0042|-1,234,567|+5
(show "~x ~8,'0b ~o ~3r" 255 5 8 5)  ; expect: ff 00000101 10 12
(show "~f|~,2f|~7,3f|~@f|~$" 1.5 3.14159 2/3 1 -0.456)  ; expect: 1.5|3.14|  0.667|+1.0|-0.46
(show "~,0f ~,2f ~,1f ~,2f" 2.5 0.125 (expt 10 20) +inf.0)
; expect: 3. 0.13 100000000000000000000.0 +inf.0
(show "~e ~,2e" 1234.5 0.001)  ; expect: 1.2345e+3 1.00e-3
(show "~c~@c~2~~3_." #\a #\space)  ; expect: a#\space~~   .
(show "~{~a~^, ~}|~:{~a=~a ~}|~@{~a.~}" '(1 2) '((a 1) (b 2)) 7 8)  ; expect: 1, 2|a=1 b=2 |7.8.
(show "~[a~;b~] ~[a~:;z~] ~:[no~;yes~] ~@[<~a>~]~@[<~a>~]" 1 5 #t 3 #f)  ; expect: b z yes <3>
(show "~(AB cd~)|~:(ab cd~)|~@(ab CD~)|~:@(ab~)")  ; expect: ab cd|Ab Cd|Ab cd|AB
(show "~d cat~:p, ~d fl~:@p" 1 2)  ; expect: 1 cat, 2 flies
(show "~a~:*~a~*~a ~?" 1 2 3 "~a-~a" '(4 5))  ; expect: 113 4-5
(show "one ~
       line")  ; expect: one line
