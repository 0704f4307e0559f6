(load "fixtures/counter.scm")  ; expect: loaded
(write (next!))                ; expect: 1
(write (guard (e (#t (file-error? e))) (load "fixtures/nowhere.scm")))  ; expect: #t
