;; Unlike `shift`, `control` resumes with no prompt of its own.
(write (reset (let ((a (shift k (cons 1 (k '()))))) (shift k a))))       ; expect: (1)
(write (prompt (let ((a (control k (cons 1 (k '()))))) (control k a))))  ; expect: ()
(shift k 1)  ; error: shift: there is no enclosing reset
