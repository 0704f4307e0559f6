;;; Small forms and procedures that Chez and Guile programs take for granted.

(define-library (segue internal everyday)
  (export assert fluid-let rec define-syntax-rule λ identity const
          assq-set! assv-set! assoc-set!)
  (import (segue builtins) (only (segue runtime) dynamic-wind)
          (only (segue internal members) assoc))
  (begin
    ;; Returns the value of `test`, and raises an error that quotes it if that is false.
    (define-syntax assert
      (syntax-rules ()
        ((_ test) (or test (%fail 'assert "assertion failed:" 'test)))))

    ;; Assigns each variable its new value for as long as control is inside the body.
    (define-syntax fluid-let
      (syntax-rules ()
        ((_ ((variable value) ...) body ...)
         (swapping ((variable value) ...) () (let () body ...)))))

    (define-syntax swapping
      (syntax-rules ()
        ((_ ((variable value) more ...) (named ...) body)
         (swapping (more ...) (named ... (variable other value)) body))
        ((_ () ((variable other value) ...) body)
         (let ((other value) ...)
           (let ((swap! (lambda ()
                          (let ((held variable)) (set! variable other) (set! other held))
                          ...
                          #f)))
             (dynamic-wind swap! (lambda () body) swap!))))))

    ;; Returns the value of `expression`, inside which `name` stands for that value.
    (define-syntax rec
      (syntax-rules ()
        ((_ (name . parameters) body ...) (rec name (lambda parameters body ...)))
        ((_ name expression) (letrec ((name expression)) name))))

    ;; Defines a macro with a single `syntax-rules` clause.
    (define-syntax define-syntax-rule
      (syntax-rules ()
        ((_ (name . pattern) template)
         (define-syntax name (syntax-rules () ((_ . pattern) template))))
        ((_ (name . pattern) documentation template)
         (define-syntax-rule (name . pattern) template))))

    ;; Another way to write `lambda`.
    (define-syntax λ
      (syntax-rules ()
        ((_ parameters body ...) (lambda parameters body ...))))

    ;; Returns `obj`.
    (define (identity obj) obj)

    ;; Returns a procedure that returns `obj`, whatever its arguments.
    (define (const obj) (lambda ignored obj))

    (define (set-entry! alist entry key value)
      (if entry
          (begin (set-cdr! entry value) alist)
          (cons (cons key value) alist)))

    ;; Returns `alist` with `key`, compared by `eq?`, bound to `value`. An entry is changed in place.
    (define (assq-set! alist key value) (set-entry! alist (assq key alist) key value))

    ;; Like `assq-set!`, comparing by `eqv?`.
    (define (assv-set! alist key value) (set-entry! alist (assv key alist) key value))

    ;; Like `assq-set!`, comparing by `equal?`.
    (define (assoc-set! alist key value) (set-entry! alist (assoc key alist) key value))))
