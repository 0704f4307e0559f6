;;; The current ports, and the port procedures that call a procedure.

(define-library (segue internal ports)
  (import (segue builtins) (segue runtime))
  (export current-input-port current-output-port current-error-port
          call-with-port call-with-input-file call-with-output-file
          with-input-from-file with-output-to-file
          call-with-input-string call-with-output-string call-with-string-output-port
          with-input-from-string with-output-to-string)
  (begin
    ;; The parameter for the port that reading uses when it is given none.
    (define current-input-port (%port-parameter 0))

    ;; The parameter for the port that writing uses when it is given none.
    (define current-output-port (%port-parameter 1))

    ;; The parameter for the port that error messages should go to.
    (define current-error-port (%port-parameter 2))

    ;; The procedure is checked first, so that a wrong call does not empty the file.
    (define (check-call who source proc)
      (%check-procedure who proc)
      (unless (string? source)
        (%fail who "expected a string, got" source)))

    ;; Calls `proc` on `port` and returns its values. If `proc` returns, the port is closed.
    (define (call-with-port port proc)
      (unless (port? port)
        (%fail 'call-with-port "expected a port, got" port))
      (%check-procedure 'call-with-port proc)
      (call-with-values (lambda () (proc port))
        (lambda results
          (close-port port)
          (apply values results))))

    (define (call-as-current parameter port thunk)
      (call-with-port port
        (lambda (port)
          (parameterize ((parameter port))
            (thunk)))))

    ;; Calls `proc` on a port that reads `file`, and closes the port if `proc` returns.
    (define (call-with-input-file file proc)
      (check-call 'call-with-input-file file proc)
      (call-with-port (open-input-file file) proc))

    ;; Calls `proc` on a port that writes `file`, and closes the port if `proc` returns.
    ;; The option is that of `open-output-file`.
    (define (call-with-output-file file proc . option)
      (check-call 'call-with-output-file file proc)
      (call-with-port (apply open-output-file file option) proc))

    ;; Calls `thunk` with the current input port reading `file`.
    (define (with-input-from-file file thunk)
      (check-call 'with-input-from-file file thunk)
      (call-as-current current-input-port (open-input-file file) thunk))

    ;; Calls `thunk` with the current output port writing `file`.
    ;; The option is that of `open-output-file`.
    (define (with-output-to-file file thunk . option)
      (check-call 'with-output-to-file file thunk)
      (call-as-current current-output-port (apply open-output-file file option) thunk))

    ;; Calls `proc` on a port that reads `string`, and returns its values.
    (define (call-with-input-string string proc)
      (check-call 'call-with-input-string string proc)
      (proc (open-input-string string)))

    ;; Calls `thunk` with the current input port reading `string`, and returns its values.
    (define (with-input-from-string string thunk)
      (check-call 'with-input-from-string string thunk)
      (parameterize ((current-input-port (open-input-string string)))
        (thunk)))

    ;; Calls `proc` on a new port, and returns what it wrote there as a string.
    (define (call-with-output-string proc)
      (%check-procedure 'call-with-output-string proc)
      (let ((port (open-output-string)))
        (proc port)
        (get-output-string port)))

    ;; Chez's name for `call-with-output-string`.
    (define call-with-string-output-port call-with-output-string)

    ;; Calls `thunk`, and returns what it wrote to the current output port as a string.
    (define (with-output-to-string thunk)
      (%check-procedure 'with-output-to-string thunk)
      (call-with-output-string
        (lambda (port)
          (parameterize ((current-output-port port))
            (thunk)))))))
