;;; SRFI 64: test suites.

(define-library (srfi 64)
  (import (scheme base) (scheme case-lambda) (scheme eval) (scheme read) (scheme repl)
          (only (segue builtins) %fail)
          (srfi 64 report) (srfi 64 runner) (srfi 64 simple))
  (export test-assert test-eq test-eqv test-equal test-approximate test-error
          test-read-eval-string
          test-begin test-end test-group test-group-with-cleanup
          test-skip test-expect-fail test-match-name test-match-nth test-match-any test-match-all
          test-apply test-with-runner
          test-runner? test-runner-current test-runner-get test-runner-factory test-runner-create
          test-runner-null test-runner-simple test-runner-reset
          test-runner-aux-value test-runner-aux-value!
          test-runner-on-test-begin test-runner-on-test-begin! test-on-test-begin-simple
          test-runner-on-test-end test-runner-on-test-end! test-on-test-end-simple
          test-runner-on-group-begin test-runner-on-group-begin! test-on-group-begin-simple
          test-runner-on-group-end test-runner-on-group-end! test-on-group-end-simple
          test-runner-on-bad-count test-runner-on-bad-count! test-on-bad-count-simple
          test-runner-on-bad-end-name test-runner-on-bad-end-name! test-on-bad-end-name-simple
          test-runner-on-final test-runner-on-final! test-on-final-simple
          test-runner-pass-count test-runner-fail-count test-runner-xpass-count
          test-runner-xfail-count test-runner-skip-count
          test-runner-test-name test-runner-group-stack test-runner-group-path
          test-result-kind test-passed?
          test-result-alist test-result-ref test-result-set! test-result-remove test-result-clear)
  (begin
    ;;; The current runner

    (define (setting value)
      (case-lambda
        (() value)
        ((new) (set! value new))))

    ;; Returns the current runner or false, or with an argument sets it.
    (define test-runner-current (setting #f))

    ;; Returns the procedure that `test-runner-create` calls, or with an argument sets it.
    (define test-runner-factory (setting test-runner-simple))

    ;; Returns a new runner from the current factory.
    (define (test-runner-create)
      ((test-runner-factory)))

    (define (active-runner)
      (or (test-runner-current)
          (%fail 'test-runner-get "there is no test runner: call test-begin first")))

    ;; The runner that `test-end` last removed, or false.
    (define finished-runner #f)

    ;; Returns the current runner, or else the one that `test-end` last removed, from which a file can
    ;; take its exit code. It is an error if there is neither.
    (define (test-runner-get)
      (or (test-runner-current) finished-runner (active-runner)))

    ;; Calls `thunk` with `value` in the place that `get` reads and `set` writes.
    (define (call-with-swapped get set value thunk)
      (define (swap!)
        (let ((other (get)))
          (set value)
          (set! value other)))
      (dynamic-wind swap! thunk swap!))

    ;; Evaluates the body with `runner` as the current runner.
    (define-syntax test-with-runner
      (syntax-rules ()
        ((_ runner body ...)
         (call-with-swapped test-runner-current test-runner-current runner
                            (lambda () body ...)))))

    ;; Calls the last argument, running only the tests that match one of the specifiers before it.
    ;; A runner may come first.
    (define (test-apply first . rest)
      (cond ((test-runner? first)
             (test-with-runner first (apply test-apply rest)))
            ((test-runner-current)
             => (lambda (runner)
                  (let* ((backwards (reverse (cons first rest)))
                         (specifiers (reverse (cdr backwards))))
                    (call-with-swapped (lambda () (runner-selections runner))
                                       (lambda (new) (runner-selections! runner new))
                                       (append (map as-specifier specifiers)
                                               (runner-selections runner))
                                       (car backwards)))))
            (else
             (let ((runner (test-runner-create)))
               (apply test-apply runner first rest)
               ((test-runner-on-final runner) runner)))))

    ;;; Specifiers

    (define (as-specifier obj)
      (cond ((procedure? obj) obj)
            ((string? obj) (test-match-name obj))
            ((exact-integer? obj) (test-match-nth 1 obj))
            (else (%fail #f "expected a test's name, a count or a procedure, got" obj))))

    ;; Specifiers count their calls, so each is asked whatever the others say.
    (define (answers specifiers runner)
      (map (lambda (specifier) (and (specifier runner) #t)) specifiers))

    (define (any-match? specifiers runner)
      (and (memq #t (answers specifiers runner)) #t))

    ;; Returns a specifier for the tests named `name`.
    (define (test-match-name name)
      (lambda (runner) (equal? name (test-runner-test-name runner))))

    ;; Returns a specifier for the `n`th test from now, counting from 1, or for `count` from there.
    (define test-match-nth
      (case-lambda
        ((n) (test-match-nth n 1))
        ((n count)
         (let ((calls 0))
           (lambda (runner)
             (set! calls (+ calls 1))
             (<= n calls (+ n count -1)))))))

    ;; Returns a specifier for the tests that match any of `specifiers`.
    (define (test-match-any . specifiers)
      (let ((specifiers (map as-specifier specifiers)))
        (lambda (runner) (any-match? specifiers runner))))

    ;; Returns a specifier for the tests that match all of `specifiers`.
    (define (test-match-all . specifiers)
      (let ((specifiers (map as-specifier specifiers)))
        (lambda (runner) (not (memq #f (answers specifiers runner))))))

    ;; Skips the tests and groups that match, until the innermost group ends.
    (define (test-skip . specifiers)
      (let ((runner (active-runner)))
        (runner-skips! runner (cons (apply test-match-all specifiers) (runner-skips runner)))))

    ;; Expects the tests that match to fail, until the innermost group ends.
    (define (test-expect-fail . specifiers)
      (let ((runner (active-runner)))
        (runner-failures! runner
                          (cons (apply test-match-all specifiers) (runner-failures runner)))))

    ;;; Groups

    (define (count-in-group! runner)
      (when (pair? (runner-groups runner))
        (let ((group (car (runner-groups runner))))
          (group-count! group (+ (group-count group) 1)))))

    ;; Begins a group of tests, which should number `count` if that is given. Makes a runner if
    ;; there is none.
    (define (test-begin name . count)
      (let* ((expected (and (pair? count) (car count)))
             (owns-runner? (not (test-runner-current)))
             (runner (or (test-runner-current) (test-runner-create))))
        (test-runner-current runner)
        ((test-runner-on-group-begin runner) runner name expected)
        (count-in-group! runner)
        (runner-groups! runner
                        (cons (make-group name expected 0 (runner-skips runner)
                                          (runner-failures runner) owns-runner?)
                              (runner-groups runner)))))

    ;; Ends the innermost group, whose name may be given as a check. The end of the outermost
    ;; group brings the summary.
    (define (test-end . name)
      (let ((runner (test-runner-current)))
        (unless (and runner (pair? (runner-groups runner)))
          (%fail 'test-end "no group has begun"))
        (let ((group (car (runner-groups runner))))
          (when (and (pair? name) (not (equal? (car name) (group-name group))))
            ((test-runner-on-bad-end-name runner) runner (group-name group) (car name)))
          (when (and (group-expected group) (not (= (group-expected group) (group-count group))))
            (when (car report-port)
              (report-bad-count runner (group-count group) (group-expected group)))
            ((test-runner-on-bad-count runner) runner (group-count group) (group-expected group)))
          ((test-runner-on-group-end runner) runner)
          (runner-groups! runner (cdr (runner-groups runner)))
          (runner-skips! runner (group-skips group))
          (runner-failures! runner (group-failures group))
          (when (null? (runner-groups runner))
            ((test-runner-on-final runner) runner))
          (when (group-owns-runner? group)
            (set! finished-runner runner)
            (test-runner-current #f)))))

    (define (call-in-group name thunk)
      (let ((runner (test-runner-current)))
        (when runner
          (start-result! runner name))
        (if (and runner (any-match? (runner-skips runner) runner))
            (finish-result! runner 'skip)
            (dynamic-wind (lambda () (test-begin name))
                          thunk
                          (lambda () (test-end name))))))

    ;; Evaluates the body as a group of tests named `name`, unless that group is to be skipped.
    (define-syntax test-group
      (syntax-rules ()
        ((_ name body ...) (call-in-group name (lambda () body ... #f)))))

    ;; Like `test-group`, but the last form is evaluated however the others end.
    (define-syntax test-group-with-cleanup
      (syntax-rules ()
        ((_ name body ... cleanup)
         (test-group name
           (let ((clean-up #f))
             (dynamic-wind (lambda () #f)
                           (lambda () (with-cleanup clean-up cleanup () body ...))
                           (lambda () (when clean-up (clean-up)))))))))

    ;; The cleanup form sees the definitions that the body starts with, such as of a port to close.
    (define-syntax with-cleanup
      (syntax-rules (define)
        ((_ clean-up cleanup (definition ...) (define . parts) body ...)
         (with-cleanup clean-up cleanup (definition ... (define . parts)) body ...))
        ((_ clean-up cleanup (definition ...) body ...)
         (let ()
           definition ...
           (set! clean-up (lambda () cleanup))
           (let () body ... #f)))))

    ;;; Tests

    ;; Returns `pass`, `fail`, `xpass`, `xfail` or `skip` for the latest test, or else false.
    (define (test-result-kind . runner)
      (test-result-ref (if (pair? runner) (car runner) (active-runner)) 'result-kind))

    ;; Returns true if the latest test passed, whether or not it was expected to.
    (define (test-passed? . runner)
      (and (memq (apply test-result-kind runner) '(pass xpass)) #t))

    (define (start-result! runner name)
      (test-result-clear runner)
      (when name
        (test-result-set! runner 'test-name name)))

    (define (finish-result! runner kind)
      (test-result-set! runner 'result-kind kind)
      (count-result! runner kind)
      (when (car report-port) (report-result runner kind))
      (count-in-group! runner))

    ;; `check` takes the runner and returns whether the test passed. If it raises, it did not.
    (define (run-test name source check)
      (let ((runner (active-runner)))
        (start-result! runner name)
        (test-result-set! runner 'source-form source)
        (let* ((selected? (or (null? (runner-selections runner))
                              (any-match? (runner-selections runner) runner)))
               (skip? (or (not selected?) (any-match? (runner-skips runner) runner)))
               (xfail? (any-match? (runner-failures runner) runner)))
          (when (or skip? xfail?)
            (test-result-set! runner 'result-kind (if skip? 'skip 'xfail)))
          ((test-runner-on-test-begin runner) runner)
          (finish-result! runner
                          (cond (skip? 'skip)
                                ((guard (raised (#t (note! runner 'actual-error raised) #f))
                                   (if (car report-port) (call-check check runner) (check runner)))
                                 (if xfail? 'xpass 'pass))
                                (else (if xfail? 'xfail 'fail))))
          ((test-runner-on-test-end runner) runner))))

    ;; A test is no tail call, so that `segue test` finds the frame of the form that it is written in.
    (define-syntax test-here
      (syntax-rules ()
        ((_ operand ...) (let () (run-test operand ...) (if #f #f)))))

    (define (note! runner property value)
      (test-result-set! runner property value)
      value)

    ;; Passes if `expression` is true. A name may come first.
    (define-syntax test-assert
      (syntax-rules ()
        ((_ expression) (test-assert #f expression))
        ((_ name expression)
         (test-here name '(test-assert expression)
                    (lambda (runner) (note! runner 'actual-value expression))))))

    (define-syntax test-compare
      (syntax-rules ()
        ((_ keyword same? expected expression) (test-compare keyword same? #f expected expression))
        ((_ keyword same? name expected expression)
         (test-here name '(keyword expected expression)
                    (lambda (runner)
                      (same? (note! runner 'expected-value expected)
                             (note! runner 'actual-value expression)))))))

    ;; Passes if `expression` is `eq?` to `expected`. A name may come first.
    (define-syntax test-eq
      (syntax-rules ()
        ((_ name ... expected expression) (test-compare test-eq eq? name ... expected expression))))

    ;; Passes if `expression` is `eqv?` to `expected`. A name may come first.
    (define-syntax test-eqv
      (syntax-rules ()
        ((_ name ... expected expression)
         (test-compare test-eqv eqv? name ... expected expression))))

    ;; Passes if `expression` is `equal?` to `expected`. A name may come first.
    (define-syntax test-equal
      (syntax-rules ()
        ((_ name ... expected expression)
         (test-compare test-equal equal? name ... expected expression))))

    ;; Passes if `expression` is within `tolerance` of `expected`. A name may come first.
    (define-syntax test-approximate
      (syntax-rules ()
        ((_ name ... expected expression tolerance)
         (test-compare test-approximate (lambda (a b) (<= (abs (- a b)) tolerance))
                       name ... expected expression))))

    (define (raises? runner type thunk)
      (note! runner 'expected-error type)
      (guard (raised (#t (note! runner 'actual-error raised)
                         (or (not (procedure? type)) (type raised))))
        (note! runner 'actual-value (thunk))
        #f))

    ;; Passes if `expression` raises. A type may come before it, and a name before that. If the
    ;; type is a procedure, it must be true of the raised object.
    (define-syntax test-error
      (syntax-rules ()
        ((_ expression) (test-error #f #t expression))
        ((_ type expression) (test-error #f type expression))
        ((_ name type expression)
         (test-here name '(test-error expression)
                    (lambda (runner) (raises? runner type (lambda () expression)))))))

    ;; Evaluates the one datum in `string`, for tests of syntax.
    (define (test-read-eval-string string)
      (let* ((port (open-input-string string))
             (datum (read port)))
        (unless (and (not (eof-object? datum)) (eof-object? (read-char port)))
          (%fail 'test-read-eval-string "expected exactly one datum, got" string))
        (eval datum (interaction-environment))))))
