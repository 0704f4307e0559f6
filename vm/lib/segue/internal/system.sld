;;; Leaving the program, and timing it.

(define-library (segue internal system)
  (import (segue builtins) (segue runtime))
  (export exit time internal-time-units-per-second)
  (begin
    ;; Leaves every `dynamic-wind` and ends the program. The exit code is `status` if that is an
    ;; integer, 1 if it is false, and otherwise 0.
    (define exit
      (case-lambda
        (() (exit 0))
        ((status)
         (%unwind-all)
         (emergency-exit status))))

    ;; How many units of `get-internal-real-time` and `get-internal-run-time` make a second.
    (define internal-time-units-per-second (jiffies-per-second))

    (define (call-timed source thunk)
      (define (milliseconds-since start now)
        (/ (- now start) (/ internal-time-units-per-second 1000.0)))
      (let ((real (get-internal-real-time))
            (processor (get-internal-run-time)))
        (call-with-values thunk
          (lambda results
            (format ((%port-parameter 2)) ";; ~a: ~,1f ms real, ~,1f ms processor~%"
                    (%abridge source 40)
                    (milliseconds-since real (get-internal-real-time))
                    (milliseconds-since processor (get-internal-run-time)))
            (apply values results)))))

    ;; Returns the values of `expression`, and writes the time it took to the current error port.
    (define-syntax time
      (syntax-rules ()
        ((_ expression) (call-timed 'expression (lambda () expression)))))))
