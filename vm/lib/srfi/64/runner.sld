;;; The state of a SRFI 64 test runner. `(srfi 64)` exports what is public.

(define-library (srfi 64 runner)
  (import (scheme base))
  (export test-runner? test-runner-null test-runner-reset
          test-runner-aux-value test-runner-aux-value!
          test-runner-on-test-begin test-runner-on-test-begin!
          test-runner-on-test-end test-runner-on-test-end!
          test-runner-on-group-begin test-runner-on-group-begin!
          test-runner-on-group-end test-runner-on-group-end!
          test-runner-on-bad-count test-runner-on-bad-count!
          test-runner-on-bad-end-name test-runner-on-bad-end-name!
          test-runner-on-final test-runner-on-final!
          test-runner-pass-count test-runner-fail-count test-runner-xpass-count
          test-runner-xfail-count test-runner-skip-count
          test-runner-test-name test-runner-group-stack test-runner-group-path
          test-result-alist test-result-ref test-result-set! test-result-remove test-result-clear
          count-result! runner-groups runner-groups! runner-skips runner-skips!
          runner-failures runner-failures! runner-selections runner-selections!
          make-group group-name group-expected group-count group-count! group-skips group-failures
          group-owns-runner?)
  (begin
    (define-record-type test-runner
      (make-runner)
      ;; Returns true if the argument is a test runner.
      test-runner?
      ;; How many tests had each kind of result.
      (counts runner-counts runner-counts!)
      ;; The open groups, innermost first.
      (groups runner-groups runner-groups!)
      ;; The specifiers from `test-skip`, `test-expect-fail` and `test-apply`.
      (skips runner-skips runner-skips!)
      (failures runner-failures runner-failures!)
      (selections runner-selections runner-selections!)
      ;; The properties of the latest test, as an association list.
      (result test-result-alist test-result-alist!)
      ;; Whatever a custom runner wants to keep.
      (aux-value test-runner-aux-value test-runner-aux-value!)
      ;; Called as `(hook runner)` before each test.
      (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
      ;; Called as `(hook runner)` after each test.
      (on-test-end test-runner-on-test-end test-runner-on-test-end!)
      ;; Called as `(hook runner name count)` as a group begins.
      (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
      ;; Called as `(hook runner)` as a group ends.
      (on-group-end test-runner-on-group-end test-runner-on-group-end!)
      ;; Called as `(hook runner actual expected)` when a group ran the wrong number of tests.
      (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
      ;; Called as `(hook runner begin-name end-name)` when `test-end` names another group.
      (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
      ;; Called as `(hook runner)` when the outermost group has ended.
      (on-final test-runner-on-final test-runner-on-final!))

    ;; A group puts the runner's specifiers back as it ends.
    (define-record-type group
      (make-group name expected count skips failures owns-runner?)
      group?
      (name group-name)
      (expected group-expected)
      (count group-count group-count!)
      (skips group-skips)
      (failures group-failures)
      (owns-runner? group-owns-runner?))

    ;; Returns a new runner that reports nothing.
    (define (test-runner-null)
      (let ((runner (make-runner)))
        (test-runner-reset runner)
        (test-runner-aux-value! runner #f)
        (for-each (lambda (set-hook!) (set-hook! runner (lambda arguments #f)))
                  (list test-runner-on-test-begin! test-runner-on-test-end!
                        test-runner-on-group-begin! test-runner-on-group-end!
                        test-runner-on-bad-count! test-runner-on-bad-end-name!
                        test-runner-on-final!))
        runner))

    ;; Makes `runner` forget its results, groups and specifiers. It keeps its hooks.
    (define (test-runner-reset runner)
      (runner-counts! runner (map (lambda (kind) (cons kind 0)) '(pass fail xpass xfail skip)))
      (runner-groups! runner '())
      (runner-skips! runner '())
      (runner-failures! runner '())
      (runner-selections! runner '())
      (test-result-clear runner))

    (define (count-result! runner kind)
      (let ((entry (assq kind (runner-counts runner))))
        (set-cdr! entry (+ (cdr entry) 1))))

    (define (count-of runner kind)
      (cdr (assq kind (runner-counts runner))))

    ;; Returns how many tests passed.
    (define (test-runner-pass-count runner) (count-of runner 'pass))

    ;; Returns how many tests failed.
    (define (test-runner-fail-count runner) (count-of runner 'fail))

    ;; Returns how many tests passed though they were expected to fail.
    (define (test-runner-xpass-count runner) (count-of runner 'xpass))

    ;; Returns how many tests failed as expected.
    (define (test-runner-xfail-count runner) (count-of runner 'xfail))

    ;; Returns how many tests were skipped.
    (define (test-runner-skip-count runner) (count-of runner 'skip))

    ;; Returns the name of the latest test, or the empty string if it has none.
    (define (test-runner-test-name runner)
      (test-result-ref runner 'test-name ""))

    ;; Returns the names of the open groups, innermost first.
    (define (test-runner-group-stack runner)
      (map group-name (runner-groups runner)))

    ;; Returns the names of the open groups, outermost first.
    (define (test-runner-group-path runner)
      (reverse (test-runner-group-stack runner)))

    ;; Returns a property of the latest test, or else `default`, which is false if omitted.
    (define (test-result-ref runner property . default)
      (cond ((assq property (test-result-alist runner)) => cdr)
            (else (and (pair? default) (car default)))))

    ;; Sets a property of the latest test.
    (define (test-result-set! runner property value)
      (test-result-remove runner property)
      (test-result-alist! runner (cons (cons property value) (test-result-alist runner))))

    ;; Removes a property of the latest test.
    (define (test-result-remove runner property)
      (test-result-alist! runner
                          (let keep ((entries (test-result-alist runner)))
                            (cond ((null? entries) '())
                                  ((eq? (caar entries) property) (cdr entries))
                                  (else (cons (car entries) (keep (cdr entries))))))))

    ;; Removes every property of the latest test.
    (define (test-result-clear runner)
      (test-result-alist! runner '()))))
