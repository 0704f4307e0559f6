(dynamic-wind (lambda () (display "entered"))  ; expect: entered
              (lambda () (emergency-exit #f))
              (lambda () (display "left")))
; exit: 1
