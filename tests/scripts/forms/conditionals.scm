(include "../fixtures/show.scm")

(show (if '() 'yes 'no) (and) (and 1 2) (and #f (car '())) (or) (or #f 3 (car '())))
; expect: yes #t 2 #f #f 3
(show (cond (#f 1) ((assv 2 '((2 . b))) => cdr) (else 3)) (cond (#f) (4)) (when 1 2 3)
      (unless #f 4))
; expect: b 4 3 4
(show (case 2.5 ((1) 'a) ((2.5 x) 'b)) (case 'z ((a) 1) (else => list)) (case 1 ((1) => -)))
; expect: b (z) -1
(show (let ((else #f)) (cond (else 'bound) (#t 'passed))))  ; expect: passed
(show (cond-expand ((and r7rs (library (srfi 1)) (not no-such-feature)) 'yes) (else 'no)))
; expect: yes
