;; `branch` links to `trunk`, but is no part of the chain that call/cc captures.
(call/1cc
 (lambda (trunk)
   (let ((branch (call/1cc (lambda (back) (+ 1 (call/1cc back))))))
     (call/cc values)
     (write (map continuation-status (list trunk branch))))))  ; expect: (promoted one-shot)
