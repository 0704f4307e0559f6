(dynamic-wind (lambda () #f)
              (lambda () (exit 3))
              (lambda () (display "left")))  ; expect: left
; exit: 3
