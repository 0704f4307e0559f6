(import (scheme base) (srfi 64))

(test-begin "all" 9)
(test-assert (pair? '(1)))
(test-approximate 3.14 (/ 22.0 7) 0.01)
(test-error (car '()))
(test-error "typed" symbol? (raise 'oops))
(test-eqv 7 (test-read-eval-string "(+ 3 4)"))
(test-eq 'a (raise 'oops))
; expect: FAIL all: (test-eq (quote a) (raise (quote oops)))
; expect:   expected: a
; expect:   raised:   oops
(test-group "inner"
  (test-expect-fail 2)
  (test-assert #f)
  (test-assert "lucky" 1))
; expect: XPASS all: inner: lucky
; expect:   got:      1
(test-skip "slow")
(test-group "slow" (test-assert #f))
(test-end "all")
; expect: FAIL all: expected 9 tests, ran 8
; expect: 5 passed, 2 failed, 1 failed as expected, 1 passed unexpectedly, 1 skipped
