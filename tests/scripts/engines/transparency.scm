;; A computation cannot tell that it is sliced, however thin the slices are.
(define depth (make-parameter 0))
(define caller (make-parameter #f))

(define (workout)
  (let* ((log '())
         (note (lambda (obj) (set! log (cons obj log))))
         (again #f))
    (dynamic-wind (lambda () (note 'in))
                  (lambda ()
                    (parameterize ((depth 1))
                      (note (call/1cc (lambda (k) (note (continuation-status k)) (k (depth)))))
                      (note (call/cc (lambda (k) (set! again k) 'first)))))
                  (lambda () (note 'out)))
    (when (< (length log) 6) (again 'second))
    (note (guard (e ((symbol? e) e)) (guard (e ((string? e) e)) (raise 'raised))))
    (note (with-exception-handler (lambda (e) (+ e 1)) (lambda () (raise-continuable 1))))
    (note (reset (* 2 (shift k (k (k 3))))))
    (note (with-continuation-barrier (lambda () (apply + (map abs '(-1 2))))))
    (values (reverse log) 'more)))

(define (in-slices ticks thunk)
  (let loop ((engine (make-engine thunk)))
    (engine ticks (lambda (left . results) results) loop)))

(define whole (call-with-values workout list))
(write whole)  ; expect: ((in one-shot 1 first out in second out raised 2 12 3) more)
(write (map (lambda (ticks) (equal? (in-slices ticks workout) whole)) '(1 2 3 7 1000)))
; expect: (#t #t #t #t #t)
(write (equal? (in-slices 1 (lambda () (in-slices 2 workout))) (list whole)))  ; expect: #t

;; Each slice runs under more extents than the last, and a raise still finds its guard.
(write (guard (e (#t e))
         (let loop ((engine (make-engine (lambda () (guard (e (#f e)) (raise 'found))))))
           (parameterize ((caller engine))
             (engine 1 list loop)))))  ; expect: found
