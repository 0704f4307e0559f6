(import (scheme base) (scheme write) (srfi 64))

(define runner (test-runner-null))
(test-runner-on-test-end! runner
  (lambda (runner)
    (write (list (test-runner-group-path runner) (test-runner-test-name runner) (test-result-kind)))
    (newline)))

(test-apply runner (test-match-any "a" "c")
  (lambda ()
    (test-group-with-cleanup "group"
      (define resource 'released)
      (test-equal "a" 1 1)  ; expect: (("group") "a" pass)
      (test-equal "b" 1 1)  ; expect: (("group") "b" skip)
      (test-equal "c" 1 2)  ; expect: (("group") "c" fail)
      (begin (write resource) (newline)))))  ; expect: released

(write (list (test-runner-pass-count runner) (test-runner-current)))  ; expect: (1 #f)
