;;; Control by replay, after Koppel, Scherer and Solar-Lezama's "Capturing the Future by Replaying
;;; the Past": nondeterminism (section 2), and `shift` and `reset` (section 4).
;;;
;;; No continuation is captured here. A computation gets back to an earlier point by running again
;;; from its start, with a record of what each operator is to do, and is abandoned by an exception.
;;; So it must have no other effects, and must not catch exceptions that it does not know. The state
;;; of the innermost run is in a parameter, which stands for the paper's stack of nested runs.

(define-library (segue internal replay)
  (import (segue builtins) (only (segue runtime) make-parameter))
  (export with-nondeterminism choose thermometer-reset thermometer-shift
          call-with-replay-reset call-with-replay-shift
          make-run run-past set-run-past! run-future replay-next! run-context set-run-context!)
  (begin
    (define-record-type run
      (make-run past future context)
      run?
      ;; What the operators have done so far, latest first.
      (past run-past set-run-past!)
      ;; What the next ones are to do, earliest first.
      (future run-future set-run-future!)
      ;; Whatever else they need.
      (context run-context set-run-context!))

    ;; Moves the first step of the future of `run` into its past, and returns it.
    (define (replay-next! run)
      (let ((step (car (run-future run))))
        (set-run-future! run (cdr (run-future run)))
        (set-run-past! run (cons step (run-past run)))
        step))

    ;;; Nondeterminism. A step is the index of the item to choose, paired with the number of items.

    (define current-search (make-parameter #f))
    (define dead-end (list 'dead-end))

    ;; Returns one of `items`: each of them, in one run or another of `with-nondeterminism`.
    (define (choose items)
      (let ((run (or (current-search) (%fail 'choose "called outside with-nondeterminism")))
            (count (%check-list 'choose items)))
        (cond ((pair? (run-future run))
               (let ((step (replay-next! run)))
                 (unless (= (cdr step) count)
                   (%fail 'choose "the computation is not pure: on replay the choices became" items))
                 (list-ref items (car step))))
              ((null? items) (raise dead-end))
              (else (set-run-past! run (cons (cons 0 count) (run-past run)))
                    (car items)))))

    ;; The future that leads to the leaf after the one that `past` led to, or false.
    (define (next-path past)
      (cond ((null? past) #f)
            ((< (+ (caar past) 1) (cdar past))
             (reverse (cons (cons (+ (caar past) 1) (cdar past)) (cdr past))))
            (else (next-path (cdr past)))))

    ;; Calls `thunk` once for each path through its calls of `choose`, and returns a list of the
    ;; results in order. Calls may nest.
    (define (with-nondeterminism thunk)
      (%check-procedure 'with-nondeterminism thunk)
      (let search ((future '()) (results '()))
        (if future
            (let* ((run (make-run '() future #f))
                   (results (guard (raised ((eq? raised dead-end) results))
                              (cons (parameterize ((current-search run)) (thunk)) results))))
              (search (next-path (run-past run)) results))
            (reverse results))))

    ;;; Delimited control. A step is the value for a shift to return, or `enter` to run its body.
    ;;; The context is the body of the reset.

    (define current-reset (make-parameter #f))
    (define enter (list 'enter))

    (define-record-type done (make-done value) done? (value done-value))

    (define (replay body future)
      (guard (raised ((done? raised) (done-value raised)))
        (parameterize ((current-reset (make-run '() future body)))
          (body))))

    ;; `thermometer-reset` as a procedure of a thunk.
    (define (call-with-replay-reset body) (replay body '()))

    ;; `thermometer-shift` as a procedure of a procedure.
    (define (call-with-replay-shift receiver)
      (let* ((run (or (current-reset)
                      (%fail 'thermometer-shift "there is no enclosing thermometer-reset")))
             (past (run-past run)))
        (when (null? (run-future run))
          (set-run-future! run (list enter)))
        (let ((step (replay-next! run))
              (body (run-context run)))
          (if (eq? step enter)
              (raise (make-done (receiver (lambda (value) (replay body (reverse (cons value past)))))))
              step))))

    ;; Like `reset`, for `thermometer-shift`. The body may run many times, so it must be pure.
    (define-syntax thermometer-reset
      (syntax-rules ()
        ((_ form rest ...) (call-with-replay-reset (lambda () form rest ...)))))

    ;; Like `shift`, but calling `k` replays the body of the `thermometer-reset` up to this point.
    (define-syntax thermometer-shift
      (syntax-rules ()
        ((_ k form rest ...) (call-with-replay-shift (lambda (k) form rest ...)))))))
