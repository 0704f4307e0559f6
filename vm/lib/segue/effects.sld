;;; Effect handlers. A `handle` form is one prompt that answers to each effect that it lists.
;;;
;;; Handlers are deep: a resumption includes its prompt, so the same handler serves the rest of the
;;; computation. A clause runs outside its own `handle`.

(define-library (segue effects)
  (import (segue builtins))
  (export make-effect define-effect effect? perform handle call-with-handlers)
  (begin
    (define-record-type effect
      (new-effect name multi-shot?)
      is-effect?
      (name name-of)
      (multi-shot? multi-shot?))

    ;; Returns a new effect. Its resumptions are one-shot and copy nothing, unless the symbol
    ;; `multi-shot` follows the name.
    (define make-effect
      (case-lambda
        ((name) (new-effect name #f))
        ((name kind)
         (unless (memq kind '(one-shot multi-shot))
           (%fail 'make-effect "expected one-shot or multi-shot, got" kind))
         (new-effect name (eq? kind 'multi-shot)))))

    ;; `(define-effect name)` or `(define-effect name multi-shot)` defines `name` as a new effect.
    (define-syntax define-effect
      (syntax-rules ()
        ((_ name) (define name (make-effect 'name)))
        ((_ name kind) (define name (make-effect 'name 'kind)))))

    ;; Returns true if `obj` is an effect.
    (define (effect? obj) (is-effect? obj))

    (define (check-effect who obj)
      (unless (is-effect? obj) (%fail who "expected an effect, got" obj)))

    ;; Suspends the computation up to the nearest handler of `effect`, and calls that handler with
    ;; the resumption and the arguments. Returns the values that the resumption is called with.
    (define (perform effect . arguments)
      (check-effect 'perform effect)
      (cond ((not (%prompt-available? effect))
             (%fail 'perform "no enclosing handler for the effect" (name-of effect)))
            ((multi-shot? effect) (%suspend-multi-shot effect effect arguments))
            (else (%suspend effect effect arguments))))

    ;; Returning is an effect too, so that the return clause runs outside the handler.
    (define returning (new-effect 'return #f))

    ;; Calls `thunk` under `handlers`, an association list from effects to procedures of a resumption
    ;; and the effect's arguments. `on-return`, if given, is applied to the values of `thunk`.
    (define call-with-handlers
      (case-lambda
        ((handlers thunk)
         (check-handlers handlers thunk)
         (install handlers thunk))
        ((handlers thunk on-return)
         (check-handlers handlers thunk)
         (%check-procedure 'call-with-handlers on-return)
         (install (cons (cons returning (lambda (rest results) (%spread on-return results)))
                        handlers)
                  (lambda () (%suspend returning returning (list (thunk))))))))

    (define (check-handlers handlers thunk)
      (%check-list 'call-with-handlers handlers)
      (%check-procedure 'call-with-handlers thunk)
      (do ((handlers handlers (cdr handlers))) ((null? handlers))
        (unless (pair? (car handlers))
          (%fail 'call-with-handlers "expected an effect paired with a procedure, got"
                 (car handlers)))
        (check-effect 'handle (caar handlers))
        (%check-procedure 'call-with-handlers (cdar handlers))))

    (define (install handlers thunk)
      (call-with-prompt (%any-tag (%cars handlers))
                        thunk
                        (lambda (resume effect arguments)
                          (apply (cdr (assq effect handlers)) resume arguments))))

    ;; `(handle expression clause ...)` evaluates `expression` under handlers. A clause
    ;; `((effect resume parameter ...) body ...)` handles `effect`, and `((return value ...) body ...)`
    ;; takes the values of `expression`.
    (define-syntax handle
      (syntax-rules ()
        ((_ expression clause ...) (gather (clause ...) () (lambda () expression)))))

    (define-syntax gather
      (syntax-rules (return)
        ((_ () (handler ...) procedure ...)
         (call-with-handlers (list handler ...) procedure ...))
        ((_ (((return . parameters) form body ...) clause ...) handlers thunk)
         (gather (clause ...) handlers thunk (lambda parameters form body ...)))
        ((_ (((effect resume . parameters) form body ...) clause ...) (handler ...) procedure ...)
         (gather (clause ...)
                 (handler ... (cons effect (lambda (resume . parameters) form body ...)))
                 procedure ...))
        ((_ (clause . more) . rest)
         (syntax-error "handle: expected ((effect resume parameter ...) body ...), got" clause))))))
