(write '(display "loaded") (open-output-file "made.scm"))
(load "made.scm")  ; expect: loaded
