;;; Guile's procedures on lists, vectors and hash tables that `(segue)` lacks or means otherwise.

(define-library (segue internal guile lists)
  (export and-map or-map list-index list-cdr-set! copy-tree delv delq! delv! delete!
          delq1! delv1! delete1! assq-remove! assv-remove! assoc-remove!
          sloppy-assq sloppy-assv sloppy-assoc vector-move-left! hashq hashv
          hash-get-handle hashv-get-handle hash-create-handle! hashv-create-handle!
          hash-for-each-handle make-weak-key-hash-table
          (rename (list-tail list-cdr-ref) (sort sort-list) (sort! sort-list!) (sort! stable-sort!)
                  (hashv-get-handle hashq-get-handle) (hashv-create-handle! hashq-create-handle!)
                  (merge merge!) (vector-move-left! vector-move-right!)
                  (make-weak-key-hash-table make-weak-value-hash-table)
                  (make-weak-key-hash-table make-doubly-weak-hash-table)))
  (import (scheme base) (only (segue builtins) hash-by-identity remv %check-list
                              %check-procedure %table-cell %table-cells %table-set!)
          (only (segue internal sorting) sort sort! merge) (only (srfi 69) make-hash-table)
          (only (segue internal tables) table-cell check-table absent)
          (rename (only (segue internal quantifiers) any every find list-index)
                  (list-index index-where)))
  (begin
    ;; Returns false if `proc` is false of some element of `list`, and otherwise its last result.
    (define (and-map proc list) (every proc list))

    ;; Returns the first true result of `proc` on the elements of `list`, or false.
    (define (or-map proc list) (any proc list))

    ;; Returns the index of the first element of `list` that is `eq?` to `obj`, or false. With a
    ;; predicate first, it is SRFI 1's.
    (define (list-index list obj . lists)
      (if (procedure? list)
          (apply index-where list obj lists)
          (index-where (lambda (element) (eq? element obj)) list)))

    ;; Makes `obj` the cdr of the pair at the index `k` of `list`.
    (define (list-cdr-set! list k obj) (set-cdr! (list-tail list k) obj))

    ;; Returns `obj` with each pair and vector in it copied.
    (define (copy-tree obj)
      (cond ((pair? obj) (cons (copy-tree (car obj)) (copy-tree (cdr obj))))
            ((vector? obj) (vector-map copy-tree obj))
            (else obj)))

    ;; Returns a list of the elements of `list` that are not `eqv?` to `obj`.
    (define (delv obj list) (remv obj list))

    ;; Unlinks from `list` the elements that are `same?` as `obj`, or only the first of them.
    (define (unlink! who same? obj list all?)
      (%check-list who list)
      (let ((head (cons #f list)))
        (let loop ((before head))
          (cond ((null? (cdr before)))
                ((same? obj (cadr before))
                 (set-cdr! before (cddr before))
                 (when all? (loop before)))
                (else (loop (cdr before)))))
        (cdr head)))

    ;; Unlinks the elements of `list` that are `eq?` to `obj`, and returns what is left.
    (define (delq! obj list) (unlink! 'delq! eq? obj list #t))

    ;; As `delq!`, comparing by `eqv?`.
    (define (delv! obj list) (unlink! 'delv! eqv? obj list #t))

    ;; As `delq!`, comparing by `equal?` or by `same?`.
    (define (delete! obj list . same?)
      (unlink! 'delete! (if (pair? same?) (car same?) equal?) obj list #t))

    ;; Unlinks the first element of `list` that is `eq?` to `obj`, and returns what is left.
    (define (delq1! obj list) (unlink! 'delq1! eq? obj list #f))

    ;; As `delq1!`, comparing by `eqv?`.
    (define (delv1! obj list) (unlink! 'delv1! eqv? obj list #f))

    ;; As `delq1!`, comparing by `equal?`.
    (define (delete1! obj list) (unlink! 'delete1! equal? obj list #f))

    (define (sloppy-entry same? key alist)
      (find (lambda (entry) (and (pair? entry) (same? key (car entry)))) alist))

    ;; As `assq`, passing over the elements of `alist` that are not pairs.
    (define (sloppy-assq key alist) (sloppy-entry eq? key alist))

    ;; As `assv`, passing over the elements of `alist` that are not pairs.
    (define (sloppy-assv key alist) (sloppy-entry eqv? key alist))

    ;; As `assoc`, passing over the elements of `alist` that are not pairs.
    (define (sloppy-assoc key alist) (sloppy-entry equal? key alist))

    (define (without-entry! entry alist) (if entry (delq1! entry alist) alist))

    ;; Unlinks the first entry of `alist` whose key is `eq?` to `key`, and returns what is left.
    (define (assq-remove! alist key) (without-entry! (sloppy-assq key alist) alist))

    ;; As `assq-remove!`, comparing by `eqv?`.
    (define (assv-remove! alist key) (without-entry! (sloppy-assv key alist) alist))

    ;; As `assq-remove!`, comparing by `equal?`.
    (define (assoc-remove! alist key) (without-entry! (sloppy-assoc key alist) alist))

    ;; Copies the elements of `from`, from `start` up to `end`, into `to` at `at`.
    (define (vector-move-left! from start end to at) (vector-copy! to at from start end))

    ;; Returns a hash code below `size` on which objects that are `eq?` agree.
    (define (hashq obj size) (hash-by-identity obj size))

    ;; Returns a hash code below `size` on which objects that are `eqv?` agree.
    (define (hashv obj size) (hash-by-identity obj size))

    ;; Returns the pair of `key` and its value in `table`, or false. Changing the pair's cdr changes the
    ;; table.
    (define (hash-get-handle table key) (table-cell 'hash-get-handle table key absent))

    ;; As `hash-get-handle`, but a missing key is added with the value `default`.
    (define (hash-create-handle! table key default)
      (table-cell 'hash-create-handle! table key default))

    ;; As `hash-get-handle`, comparing by `eqv?`.
    (define (hashv-get-handle table key) (%table-cell (check-table 'hashv-get-handle table) key #t))

    ;; As `hash-create-handle!`, comparing by `eqv?`.
    (define (hashv-create-handle! table key default)
      (or (%table-cell (check-table 'hashv-create-handle! table) key #t)
          (begin (%table-set! table key default #t) (%table-cell table key #t))))

    ;; Calls `proc` on the pair that holds each key of `table` and its value.
    (define (hash-for-each-handle proc table)
      (%check-procedure 'hash-for-each-handle proc)
      (for-each proc (%table-cells (check-table 'hash-for-each-handle table))))

    ;; Returns an ordinary hash table, which keeps its keys and values alive.
    (define (make-weak-key-hash-table . size) (make-hash-table))))
