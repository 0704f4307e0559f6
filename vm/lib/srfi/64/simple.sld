;;; The default SRFI 64 runner, which reports surprises and a summary on the current output port.

(define-library (srfi 64 simple)
  (import (scheme base) (only (segue builtins) %fail printf) (srfi 64 runner))
  (export test-runner-simple
          test-on-test-begin-simple test-on-test-end-simple
          test-on-group-begin-simple test-on-group-end-simple
          test-on-bad-count-simple test-on-bad-end-name-simple test-on-final-simple)
  (begin
    ;; Returns a new runner that reports each surprise, and a summary at the end.
    (define (test-runner-simple)
      (let ((runner (test-runner-null)))
        (test-runner-on-test-end! runner test-on-test-end-simple)
        (test-runner-on-bad-count! runner test-on-bad-count-simple)
        (test-runner-on-bad-end-name! runner test-on-bad-end-name-simple)
        (test-runner-on-final! runner test-on-final-simple)
        runner))

    ;; The simple runner's hook before a test. It reports nothing.
    (define (test-on-test-begin-simple runner) #f)

    ;; The simple runner's hook as a group begins. It reports nothing.
    (define (test-on-group-begin-simple runner name count) #f)

    ;; The simple runner's hook as a group ends. It reports nothing.
    (define (test-on-group-end-simple runner) #f)

    ;; Reports the latest test if it failed, or passed when it was expected to fail.
    (define (test-on-test-end-simple runner)
      (define (show label property)
        (let ((entry (assq property (test-result-alist runner))))
          (when entry
            (printf "  ~10a~s~%" label (cdr entry)))))
      (let ((kind (test-result-ref runner 'result-kind)))
        (when (memq kind '(fail xpass))
          (printf "~&~:@(~a~) ~{~a: ~}" kind (test-runner-group-path runner))
          (if (test-result-ref runner 'test-name)
              (printf "~a~%" (test-runner-test-name runner))
              (printf "~s~%" (test-result-ref runner 'source-form)))
          (show "expected:" 'expected-value)
          (show "got:" 'actual-value)
          (show "raised:" 'actual-error))))

    ;; Reports that a group ran the wrong number of tests, and counts that as a failure.
    (define (test-on-bad-count-simple runner actual expected)
      (printf "~&FAIL ~{~a: ~}expected ~a test~:p, ran ~a~%"
              (test-runner-group-path runner) expected actual)
      (count-result! runner 'fail))

    ;; Raises an error, since `test-end` named another group than the innermost.
    (define (test-on-bad-end-name-simple runner begin-name end-name)
      (%fail 'test-end (string-append "expected the name \"" begin-name "\", got") end-name))

    ;; Reports how many tests had each kind of result.
    (define (test-on-final-simple runner)
      (define (unless-zero count) (and (> count 0) count))
      (printf "~&~a passed, ~a failed~@[, ~a failed as expected~]~
               ~@[, ~a passed unexpectedly~]~@[, ~a skipped~]~%"
              (test-runner-pass-count runner)
              (test-runner-fail-count runner)
              (unless-zero (test-runner-xfail-count runner))
              (unless-zero (test-runner-xpass-count runner))
              (unless-zero (test-runner-skip-count runner))))))
