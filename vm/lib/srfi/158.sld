;;; SRFI 158: generators and accumulators. Here are the operations that transform a generator, and
;;; those that consume one.

(define-library (srfi 158)
  (import (segue builtins)
          (only (segue internal mapping) map)
          (only (segue internal generator-sources) check-count list->generator))
  (re-export (except (segue internal generator-sources) check-count) (segue internal accumulators))
  (export gcons* gappend gflatten ggroup gmerge gmap gcombine gfilter gremove gstate-filter
          gtake gdrop gtake-while gdrop-while gdelete gdelete-neighbor-dups gindex gselect
          generator->list generator->reverse-list generator->vector generator->vector!
          generator->string generator-fold generator-map->list generator-for-each generator-find
          generator-count generator-any generator-every generator-unfold)
  (begin
    (define (check-procedures who . objs) (check-all who objs))

    (define (check-all who objs)
      (do ((objs objs (cdr objs))) ((null? objs))
        (%check-procedure who (car objs))))

    ;; Binds `item` to the next value of `gen` around the body, or else returns the end-of-file.
    (define-syntax with-next
      (syntax-rules ()
        ((_ (item gen) body ...) (let ((item (gen))) (if (eof-object? item) item (let () body ...))))))

    ;; A generator of lists with a value from each of `gens`, which ends with the first of them.
    (define (zip gens)
      (lambda ()
        (let ((items (map (lambda (gen) (gen)) gens)))
          (if (memq (eof-object) items) (eof-object) items))))

    ;;; Transforming

    (define (chain gens)
      (lambda ()
        (let next ()
          (if (null? gens)
              (eof-object)
              (let ((item ((car gens))))
                (if (eof-object? item)
                    (begin (set! gens (cdr gens)) (next))
                    item))))))

    ;; Returns a generator of the values of each of `gens` in turn.
    (define (gappend . gens)
      (check-all 'gappend gens)
      (chain gens))

    ;; Returns a generator of its leading arguments, and then of the values of the last, a generator.
    (define (gcons* first . more)
      (let ((backwards (reverse (cons first more))))
        (%check-procedure 'gcons* (car backwards))
        (chain (list (list->generator (reverse (cdr backwards))) (car backwards)))))

    ;; Returns a generator of the elements of the lists that `gen` yields.
    (define (gflatten gen)
      (%check-procedure 'gflatten gen)
      (let ((pending '()))
        (lambda ()
          (let next ((items pending))
            (if (null? items)
                (with-next (items gen)
                  (%check-list 'gflatten items)
                  (next items))
                (begin (set! pending (cdr items)) (car items)))))))

    ;; Returns a generator of lists of `k` values of `gen`. A short last one is filled with
    ;; `padding`, if that is given.
    (define ggroup
      (case-lambda
        ((gen k)
         (%check-procedure 'ggroup gen)
         (unless (and (exact-integer? k) (> k 0))
           (%fail 'ggroup "expected a positive exact integer, got" k))
         (lambda ()
           (let ((group (generator->list gen k)))
             (if (null? group) (eof-object) group))))
        ((gen k padding)
         (gmap (lambda (group) (append group (make-list (- k (length group)) padding)))
               (ggroup gen k)))))

    (define (merge-two less? left right)
      (let ((unread (list 'unread)))
        (let ((a unread) (b unread))
          (lambda ()
            (when (eq? a unread) (set! a (left)))
            (when (eq? b unread) (set! b (right)))
            (if (and (not (eof-object? b)) (or (eof-object? a) (less? b a)))
                (let ((item b)) (set! b unread) item)
                (let ((item a)) (set! a unread) item))))))

    ;; Returns a generator of all the values of generators that are each in the order of `less?`,
    ;; in that order. Of equal values, the one from the earlier generator comes first.
    (define (gmerge less? gen . more)
      (check-all 'gmerge (cons* less? gen more))
      (let pair-up ((gens (cons gen more)) (merged '()))
        (cond ((and (pair? gens) (pair? (cdr gens)))
               (pair-up (cddr gens) (cons (merge-two less? (car gens) (cadr gens)) merged)))
              ((null? merged) (car gens))
              (else (pair-up (append-reverse merged gens) '())))))

    (define (mapping who proc gen more)
      (check-all who (cons* proc gen more))
      (if (null? more)
          (lambda () (with-next (item gen) (proc item)))
          (let ((rows (zip (cons gen more))))
            (lambda () (with-next (items rows) (apply proc items))))))

    ;; Returns a generator of `proc` applied to a value from each generator, until one of them ends.
    (define (gmap proc gen . more) (mapping 'gmap proc gen more))

    ;; Like `gmap`, but `proc` also takes a seed, last, and returns the next seed as a second value.
    (define (gcombine proc seed gen . more)
      (%check-procedure 'gcombine proc)
      (mapping 'gcombine
               (lambda items
                 (let-values (((item next) (apply proc (append items (list seed)))))
                   (set! seed next)
                   item))
               gen more))

    (define (keeping keep? gen)
      (lambda ()
        (let next ()
          (with-next (item gen) (if (keep? item) item (next))))))

    ;; Returns a generator of the values of `gen` that satisfy `pred`.
    (define (gfilter pred gen)
      (check-procedures 'gfilter pred gen)
      (keeping pred gen))

    ;; Returns a generator of the values of `gen` that do not satisfy `pred`.
    (define (gremove pred gen)
      (check-procedures 'gremove pred gen)
      (keeping (lambda (item) (not (pred item))) gen))

    ;; Like `gfilter`, but `(proc item seed)` returns the next seed as a second value.
    (define (gstate-filter proc seed gen)
      (check-procedures 'gstate-filter proc gen)
      (keeping (lambda (item)
                 (let-values (((keep? next) (proc item seed)))
                   (set! seed next)
                   keep?))
               gen))

    (define (taking who gen k padding)
      (%check-procedure who gen)
      (check-count who k)
      (lambda ()
        (if (= k 0)
            (eof-object)
            (let ((item (gen)))
              (set! k (- k 1))
              (if (eof-object? item) padding item)))))

    ;; Returns a generator of the first `k` values of `gen`, made up to `k` with `padding` if given.
    (define gtake
      (case-lambda
        ((gen k) (gtake gen k (eof-object)))
        ((gen k padding) (taking 'gtake gen k padding))))

    ;; Returns a generator of the values of `gen` after the first `k`.
    (define (gdrop gen k)
      (%check-procedure 'gdrop gen)
      (check-count 'gdrop k)
      (keeping (lambda (item) (or (= k 0) (begin (set! k (- k 1)) #f))) gen))

    ;; Returns a generator of the values of `gen` before the first that does not satisfy `pred`.
    (define (gtake-while pred gen)
      (check-procedures 'gtake-while pred gen)
      (lambda ()
        (with-next (item gen)
          (if (pred item) item (begin (set! gen eof-object) (eof-object))))))

    ;; Returns a generator of the values of `gen` from the first that does not satisfy `pred`.
    (define (gdrop-while pred gen)
      (check-procedures 'gdrop-while pred gen)
      (let ((dropping? #t))
        (keeping (lambda (item)
                   (set! dropping? (and dropping? (pred item)))
                   (not dropping?))
                 gen)))

    ;; Returns a generator of the values of `gen` that differ from `item`, by `same?` or `equal?`.
    (define gdelete
      (case-lambda
        ((item gen) (gdelete item gen equal?))
        ((item gen same?)
         (check-procedures 'gdelete gen same?)
         (keeping (lambda (other) (not (same? item other))) gen))))

    ;; Returns a generator of the first value of each run of equal ones, by `same?` or `equal?`.
    (define gdelete-neighbor-dups
      (case-lambda
        ((gen) (gdelete-neighbor-dups gen equal?))
        ((gen same?)
         (check-procedures 'gdelete-neighbor-dups gen same?)
         (let ((previous (eof-object)))
           (keeping (lambda (item)
                      (and (or (eof-object? previous) (not (same? previous item)))
                           (begin (set! previous item) #t)))
                    gen)))))

    ;; Returns a generator of the values of `value-gen` at the rising indices that `index-gen` yields.
    (define (gindex value-gen index-gen)
      (check-procedures 'gindex value-gen index-gen)
      (let ((position 0))
        (lambda ()
          (with-next (index index-gen)
            (unless (and (exact-integer? index) (>= index position))
              (%fail 'gindex "expected strictly rising indices from 0, got" index))
            (let next ()
              (with-next (item value-gen)
                (set! position (+ position 1))
                (if (> position index) item (next))))))))

    ;; Returns a generator of the values of `value-gen` for which `truth-gen` yields a true value.
    (define (gselect value-gen truth-gen)
      (check-procedures 'gselect value-gen truth-gen)
      (gmap car (keeping cdr (gmap cons value-gen truth-gen))))

    ;;; Consuming

    (define (fold-one proc seed gen)
      (let ((item (gen)))
        (if (eof-object? item) seed (fold-one proc (proc item seed) gen))))

    ;; Calls `proc` with a value from each generator and the seed, which its result replaces, until
    ;; a generator ends. Returns the last seed.
    (define (generator-fold proc seed gen . more)
      (check-all 'generator-fold (cons* proc gen more))
      (if (null? more)
          (fold-one proc seed gen)
          (fold-one (lambda (items seed) (apply proc (append items (list seed))))
                    seed
                    (zip (cons gen more)))))

    (define-syntax collector
      (syntax-rules ()
        ((_ who (backwards) result)
         (case-lambda
           ((gen) (%check-procedure 'who gen) (let ((backwards (fold-one cons '() gen))) result))
           ((gen k) (who (taking 'who gen k (eof-object))))))))

    ;; Returns a list of the values of a generator, or of at most `k` of them.
    (define generator->list (collector generator->list (items) (reverse items)))

    ;; Returns a list of the values of a generator, or of at most `k` of them, the latest first.
    (define generator->reverse-list (collector generator->reverse-list (items) items))

    ;; Returns a vector of the values of a generator, or of at most `k` of them.
    (define generator->vector (collector generator->vector (items) (list->vector (reverse items))))

    ;; Returns a string of the characters of a generator, or of at most `k` of them.
    (define generator->string (collector generator->string (items) (list->string (reverse items))))

    ;; Stores values of `gen` into `vector` from the index `at`, until either ends. Returns `vector`.
    (define (generator->vector! vector at gen)
      (unless (vector? vector) (%fail 'generator->vector! "expected a vector, got" vector))
      (unless (and (exact-integer? at) (<= 0 at (vector-length vector)))
        (%fail 'generator->vector! "expected an index into the vector, got" at))
      (fold-one (lambda (item index) (vector-set! vector index item) (+ index 1))
                at
                (taking 'generator->vector! gen (- (vector-length vector) at) (eof-object)))
      vector)

    ;; Returns a list of `proc` applied to a value from each generator, until one of them ends.
    (define (generator-map->list proc gen . more)
      (check-all 'generator-map->list (cons* proc gen more))
      (reverse (fold-one (lambda (items results) (cons (apply proc items) results))
                         '()
                         (zip (cons gen more)))))

    ;; Calls `proc` with a value from each generator, until one of them ends.
    (define (generator-for-each proc gen . more)
      (check-all 'generator-for-each (cons* proc gen more))
      (if (null? more)
          (fold-one (lambda (item ignored) (proc item)) #f gen)
          (fold-one (lambda (items ignored) (apply proc items)) #f (zip (cons gen more))))
      (if #f #f))

    ;; Returns the first value of `gen` that satisfies `pred`, or false.
    (define (generator-find pred gen)
      (check-procedures 'generator-find pred gen)
      (let ((item ((keeping pred gen))))
        (and (not (eof-object? item)) item)))

    ;; Returns how many values of `gen` satisfy `pred`.
    (define (generator-count pred gen)
      (check-procedures 'generator-count pred gen)
      (fold-one (lambda (item count) (if (pred item) (+ count 1) count)) 0 gen))

    ;; Returns the first true result of `pred` on the values of `gen`, or false.
    (define (generator-any pred gen)
      (check-procedures 'generator-any pred gen)
      (let next ((item (gen)))
        (and (not (eof-object? item))
             (or (pred item) (next (gen))))))

    ;; Returns false as soon as `pred` does on a value of `gen`, and otherwise its last result.
    (define (generator-every pred gen)
      (check-procedures 'generator-every pred gen)
      (let next ((result #t))
        (and result
             (let ((item (gen)))
               (if (eof-object? item) result (next (pred item)))))))

    ;; Builds a collection of the values of `gen` with `unfold`, a procedure like SRFI 1's.
    (define (generator-unfold gen unfold . more)
      (check-procedures 'generator-unfold gen unfold)
      (apply unfold eof-object? values (lambda (item) (gen)) (gen) more))))
