(import (chezscheme))
(write (map procedure-arity-mask
            (list cons list (lambda (a b . c) a) (case-lambda) (case-lambda ((a) 1) ((a b c . d) 2))
                  (make-parameter 1) (call/cc values))))
; expect: (4 -1 -4 0 -6 3 -1)
(procedure-arity-mask 5)  ; error: procedure-arity-mask: expected a procedure, got 5
