(import (chezscheme))
(define table (make-eqv-hashtable))
(hashtable-set! table 'old 1)
(define cell (hashtable-cell table 'new 0))

;; The cell and the table are one, while the table grows and shrinks.
(do ((i 0 (+ i 1))) ((= i 100)) (hashtable-set! table i (list i)))
(set-cdr! cell 5)
(write (list (hashtable-ref table 'new #f) (hashtable-ref table 7 #f)))  ; expect: (5 (7))
(do ((i 0 (+ i 1))) ((= i 100)) (hashtable-delete! table i))
(hashtable-update! table 'new add1 0)
(write (list cell (eq? cell (hashtable-cell table 'new 0))))  ; expect: ((new . 6) #t)
(write (hashtable-values table))  ; expect: #(1 6)

;; A copy has cells of its own, and a deleted key's cell is no longer the table's.
(define copy (hashtable-copy table #t))
(hashtable-delete! table 'new)
(set-cdr! cell 7)
(write (list (hashtable-ref copy 'new #f) (hashtable-ref table 'new #f)))  ; expect: (6 #f)

;; A walk sees the values that the table had when it began, even if it gains cells meanwhile.
(do ((round 0 (+ round 1))) ((= round 2))
  (hash-table-for-each copy (lambda (key value)
                              (write value)
                              (set-cdr! (hashtable-cell copy 'new 0) (+ round 8)))))  ; expect: 1618

(define names (make-hashtable string-ci-hash string-ci=?))
(set-cdr! (hashtable-cell names "Ann" 0) 1)
(write (hashtable-cell names "ANN" 0))  ; expect: ("Ann" . 1)

(write (map eq-hashtable? (list (make-eq-hashtable) names 1)))  ; expect: (#t #f #f)
(write (map symbol-hashtable? (list (make-hashtable symbol-hash eq?) names)))  ; expect: (#t #f)
(hashtable-cell 'no 1 2)  ; error: hashtable-cell: expected a hash table, got no
