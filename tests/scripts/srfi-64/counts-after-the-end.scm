(import (rnrs) (srfi :64))
(test-begin "all")
(test-assert #t)
(test-end "all")  ; expect: 1 passed, 0 failed
(write (list (test-runner-current) (test-runner-pass-count (test-runner-get))))  ; expect: (#f 1)
(test-assert #t)  ; error: there is no test runner: call test-begin first
