;;; The syntax for escapes and delimited continuations, prompt tags, and barriers.

(define-library (segue internal delimited)
  (import (segue builtins))
  (export let/cc let/ec reset shift prompt control make-prompt-tag with-continuation-barrier)
  (begin
    ;; Evaluates the body with `k` bound to the current continuation, as by `call/cc`.
    (define-syntax let/cc
      (syntax-rules ()
        ((_ k form rest ...) (call/cc (lambda (k) form rest ...)))))

    ;; Evaluates the body with `k` bound to a way out of it, as by `call/ec`.
    (define-syntax let/ec
      (syntax-rules ()
        ((_ k form rest ...) (call/ec (lambda (k) form rest ...)))))

    ;; Evaluates the body under a prompt, which delimits what `shift` and `control` capture.
    (define-syntax reset
      (syntax-rules ()
        ((_ form rest ...) (%reset (lambda () form rest ...)))))

    ;; Replaces the computation up to the nearest `reset` by the body, with `k` bound to that
    ;; computation as a procedure. Calling `k` runs it under a `reset` of its own.
    (define-syntax shift
      (syntax-rules ()
        ((_ k form rest ...) (%shift (lambda (k) form rest ...)))))

    ;; The same as `reset`.
    (define-syntax prompt
      (syntax-rules ()
        ((_ form rest ...) (%reset (lambda () form rest ...)))))

    ;; Like `shift`, but calling `k` sets no prompt, so a `control` inside it reaches further out.
    (define-syntax control
      (syntax-rules ()
        ((_ k form rest ...) (%control (lambda (k) form rest ...)))))

    ;; Returns a new tag for `call-with-prompt`. The name only shows in messages.
    (define make-prompt-tag
      (case-lambda
        (() (list 'prompt))
        ((name) (list name))))

    ;; Calls `thunk` so that it returns exactly once: no continuation may leave or enter the call.
    ;; As in Guile, an exception that reaches the barrier is printed, and the result is false.
    (define (with-continuation-barrier thunk)
      (guard (raised (#t (format ((%port-parameter 2)) "error: ~a~%" (condition->string raised))
                         #f))
        (%push-barrier!)
        (let ((result (thunk)))
          (%pop-extent!)
          result)))))
