;;; SRFI 26: a procedure from a call with holes in it.

(define-library (srfi 26)
  (export cut cute)
  (import (segue builtins))
  (begin
    ;; Returns a procedure that makes this call, with a parameter for each `<>` in it. A last
    ;; `<...>` takes any further arguments. The other operands are evaluated at each call.
    (define-syntax cut
      (syntax-rules ()
        ((_ operator operand ...) (fill-holes late (operator operand ...) () () ()))))

    ;; Does what `cut` does, but evaluates the other operands once, when it makes the procedure.
    (define-syntax cute
      (syntax-rules ()
        ((_ operator operand ...) (fill-holes early (operator operand ...) () () ()))))

    ;; Takes when to evaluate, what is left of the call, and the bindings, parameters and call so
    ;; far.
    (define-syntax fill-holes
      (syntax-rules (<> <...> early)
        ((_ time () bindings parameters call)
         (let bindings (lambda parameters call)))
        ((_ time (<...>) bindings (parameter ...) (part ...))
         (let bindings (lambda (parameter ... . more) (apply part ... more))))
        ((_ time (<> . left) bindings (parameter ...) (part ...))
         (fill-holes time left bindings (parameter ... hole) (part ... hole)))
        ((_ early (next . left) (binding ...) parameters (part ...))
         (fill-holes early left (binding ... (value next)) parameters (part ... value)))
        ((_ time (next . left) bindings parameters (part ...))
         (fill-holes time left bindings parameters (part ... next)))))))
