;;; Thermometer continuations, and any monad in direct style over them or over native `shift`.
;;;
;;; The operators that work by replay are in `(segue internal replay)`. Here are Filinski's
;;; construction (section 5 of the paper) and its fusion with replay (section 6).

(define-library (segue thermometer)
  (import (segue builtins)
          (only (segue runtime) make-parameter)
          (except (segue internal replay)
                  with-nondeterminism choose thermometer-reset thermometer-shift))
  (re-export (only (segue internal replay)
                   with-nondeterminism choose thermometer-reset thermometer-shift))
  (export make-monad list-monad maybe-monad state-monad represent)
  (begin
    (define-record-type monad
      (new-monad return bind cps-bind)
      monad?
      (return return-of)
      (bind bind-of)
      (cps-bind cps-bind-of))

    ;; Returns the monad with `(return value)` and `(bind m f)`. The optimised representations also
    ;; need `(cps-bind m f k)`, which makes only tail calls: `(f value k2)` and, at the end, `(k m2)`.
    (define make-monad
      (case-lambda
        ((return bind) (make-monad return bind #f))
        ((return bind cps-bind)
         (%check-procedure 'make-monad return)
         (%check-procedure 'make-monad bind)
         (when cps-bind (%check-procedure 'make-monad cps-bind))
         (new-monad return bind cps-bind))))

    (define (bind-list items f)
      (%check-list 'reflect items)
      (let loop ((items items) (results '()))
        (if (null? items)
            (reverse results)
            (loop (cdr items) (append-reverse (f (car items)) results)))))

    (define (cps-bind-list items f k)
      (%check-list 'reflect items)
      (let loop ((items items) (results '()))
        (if (null? items)
            (k (reverse results))
            (f (car items) (lambda (more) (loop (cdr items) (append-reverse more results)))))))

    ;; Nondeterminism. A computation is the list of its results.
    (define list-monad (new-monad list bind-list cps-bind-list))

    (define (present? maybe)
      (cond ((not maybe) #f)
            ((and (pair? maybe) (null? (cdr maybe))) #t)
            (else (%fail 'reflect "expected false or a list of one value, got" maybe))))

    ;; Failure. A computation is false, or a list of its one result.
    (define maybe-monad
      (new-monad list
                 (lambda (maybe f) (and (present? maybe) (f (car maybe))))
                 (lambda (maybe f k) (if (present? maybe) (f (car maybe) k) (k #f)))))

    ;; State. A computation is a procedure from a state to a pair of its result and the next state.
    (define state-monad
      (new-monad (lambda (value) (lambda (state) (cons value state)))
                 (lambda (step f)
                   (%check-procedure 'reflect step)
                   (lambda (state)
                     (let ((outcome (step state)))
                       (unless (pair? outcome)
                         (%fail 'reflect "expected a pair of a result and a state, got" outcome))
                       ((f (car outcome)) (cdr outcome)))))
                 #f))

    ;; Returns two procedures. `(reflect m)` performs a computation of `monad` in direct style, and
    ;; `(reify thunk)` returns the computation that `thunk` performs. `how` is `native`, for the
    ;; machine's `shift`, or `thermometer`, `cps-bind` or `direct-return`, which replay.
    (define (represent monad how)
      (unless (monad? monad) (%fail 'represent "expected a monad, got" monad))
      (case how
        ((native) (over-shift monad %reset %shift))
        ((thermometer) (over-shift monad call-with-replay-reset call-with-replay-shift))
        ((cps-bind direct-return)
         (unless (cps-bind-of monad)
           (%fail 'represent "the monad has no bind in continuation-passing style, for" how))
         (fused monad (eq? how 'direct-return)))
        (else (%fail 'represent "expected native, thermometer, cps-bind or direct-return, got" how))))

    (define (over-shift monad reset shift)
      (let ((return (return-of monad))
            (bind (bind-of monad))
            (reifying? (make-parameter #f)))
        ;; The binding is inside the reset, so it comes back with a continuation that has escaped.
        (define (reify thunk)
          (%check-procedure 'reify thunk)
          (reset (lambda () (return (parameterize ((reifying? #t)) (thunk))))))
        (define (reflect m)
          (unless (reifying?) (outside-reify))
          (shift (lambda (k) (bind m k))))
        (values reflect reify)))

    (define (outside-reify) (%fail 'reflect "called outside its reify"))

    ;; What `reify` does next: replay the body along `past` and pass the outcome to `k`, or, if `k`
    ;; is false, return `past`, which is then the answer.
    (define-record-type request (make-request past k) request? (past request-past) (k request-k))

    (define (finish answer) (make-request answer #f))

    ;; Section 6.1: as bind makes only tail calls, it returns a request in place of replaying, and
    ;; every replay starts from `reify`, on a short stack. A run's context is bind's continuation.
    ;; Section 6.2: a request for the very point that the run is at needs no replay at all.
    (define (fused monad direct-return?)
      (let ((return (return-of monad))
            (cps-bind (cps-bind-of monad))
            (current-run (make-parameter #f)))
        (define (reify thunk)
          (%check-procedure 'reify thunk)
          (let serve ((request (make-request '() finish)))
            (if (request-k request)
                (let ((run (make-run '() (reverse (request-past request)) (request-k request))))
                  (serve (guard (raised ((and (pair? raised) (eq? (car raised) run)) (cdr raised)))
                           (let ((value (parameterize ((current-run run)) (thunk))))
                             ((run-context run) (return value))))))
                (request-past request))))
        (define (reflect m)
          (let ((run (or (current-run) (outside-reify))))
            (if (pair? (run-future run)) (replay-next! run) (bind-here run m))))
        (define (bind-here run m)
          (let* ((past (run-past run))
                 (request (cps-bind m
                                    (lambda (value k) (make-request (cons value past) k))
                                    (run-context run))))
            (unless (and direct-return? (request-k request) (eq? (cdr (request-past request)) past))
              (raise (cons run request)))
            (set-run-past! run (request-past request))
            (set-run-context! run (request-k request))
            (car (request-past request))))
        (values reflect reify)))))
