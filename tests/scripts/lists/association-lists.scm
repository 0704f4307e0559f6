(use-modules (ice-9 rdelim) (srfi srfi-13))
(define ages (assoc-set! (assq-set! '() 'a 1) "b" 2))
(write (assv-set! (assoc-set! ages "b" 3) 'a 4))  ; expect: (("b" . 3) (a . 4))
(write (cond-expand ((library (srfi :1)) 'found) (else 'missing)))  ; expect: found
