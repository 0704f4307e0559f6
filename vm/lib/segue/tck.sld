;;; tcK, a tiny concatenative language whose whole state is a first-class continuation.
;;;
;;; A machine is a data stack, an instruction stack and a cached continuation. Each step makes a new
;;; machine from the old, and none recurses, so programs can be stepped, timeshared and recur to any
;;; depth. To a program, a continuation is the list `(data instructions cache)`, with the top of each
;;; stack first, and an empty cache is `()`.

(define-library (segue tck)
  (import (segue builtins) (only (segue internal mapping) map for-each)
          (srfi 69))
  (export tck-eval tck-timeshare tck-define! tck-primitive!
          tck-start tck-step tck-run tck-done? tck-data tck-instructions tck-cache)
  (begin
    (define-record-type tck-machine
      (make-machine data instructions cache)
      machine?
      (data data-of)
      (instructions instructions-of)
      (cache cache-of))

    (define-record-type word
      (make-word arity action)
      word?
      ;; How many items it takes off the data stack.
      (arity arity-of)
      ;; From what is left of the three parts, and those items, to the next machine.
      (action action-of))

    (define dictionary (make-hash-table eq?))

    (define (add-word! name arity action)
      (hash-table-set! dictionary name (make-word arity action)))

    (define (check-name who obj)
      (unless (symbol? obj) (%fail who "expected a symbol, got" obj)))

    (define (check-machine who obj)
      (unless (machine? obj) (%fail who "expected a tcK machine, got" obj)))

    ;;; The evaluator

    (define (quotation? instruction)
      (and (pair? instruction) (eq? (car instruction) 'quote)
           (pair? (cdr instruction)) (null? (cddr instruction))))

    ;; An instruction that pushes `value`.
    (define (pushing value)
      (if (or (symbol? value) (quotation? value)) (list 'quote value) value))

    (define (execute name data instructions cache)
      (let ((word (or (hash-table-ref/default dictionary name #f)
                      (%fail 'tck "undefined word" name))))
        (let take ((count (arity-of word)) (data data) (items '()))
          (cond ((= count 0) (apply (action-of word) data instructions cache items))
                ((pair? data) (take (- count 1) (cdr data) (cons (car data) items)))
                (else (%fail name (string-append "needs a data stack of depth "
                                                 (number->string (arity-of word)) ", got")
                             items))))))

    ;; Returns a machine that is about to run `program`, a list of instructions. A symbol is a word,
    ;; `'name` pushes a symbol, and anything else pushes itself.
    (define (tck-start program)
      (%check-list 'tck-start program)
      (make-machine '() program '()))

    ;; Returns true if `machine` has no instructions left.
    (define (tck-done? machine)
      (check-machine 'tck-done? machine)
      (null? (instructions-of machine)))

    ;; Returns the machine after one instruction, leaving `machine` as it is. One that is done stays so.
    (define (tck-step machine)
      (check-machine 'tck-step machine)
      (if (null? (instructions-of machine))
          machine
          (let ((data (data-of machine))
                (next (car (instructions-of machine)))
                (rest (cdr (instructions-of machine)))
                (cache (cache-of machine)))
            (cond ((symbol? next) (execute next data rest cache))
                  ((quotation? next) (make-machine (cons (cadr next) data) rest cache))
                  (else (make-machine (cons next data) rest cache))))))

    (define (halted? machine)
      (or (null? (instructions-of machine)) (eq? (car (instructions-of machine)) 'stop)))

    ;; Steps `machine` until it is done or has run the word `stop`, and returns it then.
    (define (tck-run machine)
      (check-machine 'tck-run machine)
      (if (halted? machine) (tck-step machine) (tck-run (tck-step machine))))

    ;; Returns the data stack of `machine` as a list, with the top last.
    (define (tck-data machine)
      (check-machine 'tck-data machine)
      (reverse (data-of machine)))

    ;; Returns the instructions that `machine` has yet to run.
    (define (tck-instructions machine)
      (check-machine 'tck-instructions machine)
      (instructions-of machine))

    ;; Returns the continuation that `machine` has cached, or the empty list.
    (define (tck-cache machine)
      (check-machine 'tck-cache machine)
      (cache-of machine))

    ;; Runs `program` to its end or its first `stop`, and returns its data stack, with the top last.
    (define (tck-eval program)
      (%check-list 'tck-eval program)
      (tck-data (tck-run (tck-start program))))

    ;; Like `tck-eval` on each of `programs`, but they take turns, one instruction at a time.
    (define (tck-timeshare programs)
      (%check-list 'tck-timeshare programs)
      (let round ((machines (map tck-start programs)))
        (if (memq #f (map halted? machines))
            (round (map (lambda (machine) (if (halted? machine) machine (tck-step machine))) machines))
            (map tck-data machines))))

    ;;; Definitions

    ;; Defines the word `name` to run the instructions in `body`. With `parameters`, it first pops
    ;; an item for each, the last from the top, and puts it in place of that name throughout `body`.
    (define tck-define!
      (case-lambda
        ((name body) (tck-define! name '() body))
        ((name parameters body)
         (check-name 'tck-define! name)
         (%check-list 'tck-define! body)
         (%check-list 'tck-define! parameters)
         (for-each (lambda (parameter) (check-name 'tck-define! parameter)) parameters)
         (add-word! name (length parameters)
                    (lambda (data instructions cache . items)
                      (let ((body (if (null? items) body (substitute (map cons parameters items) body))))
                        (make-machine data (append body instructions) cache)))))))

    (define (substitute bindings instructions)
      (map (lambda (instruction)
             (cond ((assq instruction bindings) => (lambda (binding) (pushing (cdr binding))))
                   ((and (list? instruction) (not (quotation? instruction)))
                    (substitute bindings instruction))
                   (else instruction)))
           instructions))

    ;; Defines the word `name` to replace the top `arity` items by what `procedure` makes of them.
    ;; As in K, true and false become 1 and 0.
    (define (tck-primitive! name arity procedure)
      (check-name 'tck-primitive! name)
      (unless (and (exact-integer? arity) (>= arity 0))
        (%fail 'tck-primitive! "expected a non-negative exact arity, got" arity))
      (%check-procedure 'tck-primitive! procedure)
      (add-word! name arity
                 (lambda (data instructions cache . items)
                   (let ((result (apply procedure items)))
                     (make-machine (cons (case result ((#t) 1) ((#f) 0) (else result)) data)
                                   instructions cache)))))

    ;;; The words

    (for-each (lambda (entry) (apply tck-primitive! entry))
              `((+ 2 ,+) (- 2 ,-) (* 2 ,*) (/ 2 ,/) (mod 2 ,modulo) (min 2 ,min) (max 2 ,max)
                (= 2 ,equal?) (< 2 ,<) (> 2 ,>) (neg 1 ,-) (not 1 ,(lambda (x) (eqv? x 0)))
                (count 1 ,length) (first 1 ,car) (rest 1 ,cdr) (at 2 ,list-ref) (cons 2 ,cons)
                (join 2 ,append) (reverse 1 ,reverse) (enlist 1 ,list) (pair 2 ,list) (til 1 ,iota)))

    ;; Each row names the items that a word takes, and those that it leaves.
    (define-syntax define-shuffles
      (syntax-rules (->)
        ((_ (name taken ... -> (left ...)) ...)
         (begin (add-word! 'name (length '(taken ...))
                           (lambda (data instructions cache taken ...)
                             (make-machine (append-reverse (list left ...) data) instructions cache)))
                ...))))

    (define-shuffles
      (stop -> ())
      (pop x -> ())
      (popd x y -> (y))
      (dup x -> (x x))
      (dup2 x y -> (x y x y))
      (dupd x y -> (x x y))
      (swap x y -> (y x)))

    ;; `program` is a list of instructions, or just one.
    (define (then program instructions)
      (if (list? program) (append program instructions) (cons program instructions)))

    (add-word! 'i 1 (lambda (data instructions cache program)
                      (make-machine data (then program instructions) cache)))

    (add-word! 'dip 2 (lambda (data instructions cache item program)
                        (make-machine data (then program (cons (pushing item) instructions)) cache)))

    ;; Runs the branch in the place of the first test that is 1. One more branch is the default.
    (add-word! 'ci 2 (lambda (data instructions cache tests branches)
                       (%check-list 'ci branches)
                       (let pick ((tests (if (list? tests) tests (list tests))) (branches branches))
                         (cond ((null? branches) (make-machine data instructions cache))
                               ((or (null? tests) (eqv? (car tests) 1))
                                (make-machine data (then (car branches) instructions) cache))
                               (else (pick (cdr tests) (cdr branches)))))))

    (define (check-continuation who obj)
      (unless (and (list? obj) (= (length obj) 3) (list? (car obj)) (list? (cadr obj)))
        (%fail who "expected a continuation (data instructions cache), got" obj)))

    (define (check-cached who cache)
      (when (null? cache) (%fail who "no continuation is cached")))

    (add-word! 'cc 0 (lambda (data instructions cache)
                       (make-machine data instructions (list data instructions cache))))

    (add-word! 'c 1 (lambda (data instructions cache item)
                      (check-cached 'c cache)
                      (make-machine (cons item (car cache)) (cadr cache) cache)))

    (add-word! 'z 0 (lambda (data instructions cache)
                      (check-cached 'z cache)
                      (make-machine (cons cache data) instructions '())))

    ;; A program can build this continuation itself, so the caches nested in it are checked too.
    (add-word! 'xyz 1 (lambda (data instructions cache continuation)
                        (let check ((obj continuation))
                          (check-continuation 'xyz obj)
                          (unless (null? (caddr obj)) (check (caddr obj))))
                        (apply make-machine continuation)))

    (define (print-line obj)
      (display obj)
      (newline))

    (add-word! 'pp 1 (lambda (data instructions cache item)
                       (print-line item)
                       (make-machine data instructions cache)))

    (add-word! 'p 1 (lambda (data instructions cache item)
                      (print-line item)
                      (make-machine (cons item data) instructions cache)))

    (add-word! 'p. 0 (lambda (data instructions cache)
                       (print-line (reverse data))
                       (make-machine data instructions cache)))))
