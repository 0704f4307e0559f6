(include "../fixtures/show.scm")

(define table (make-hash-table))
(hash-table-set! table "pear" 1)
(hash-table-set! table '(fig 2) 2)
(hash-table-set! table 1e100 3)
(hash-table-update! table (string-copy "pear") add1)
(hash-table-update! table 'new add1 (lambda () 10))
(hash-table-update!/default table 'new add1 0)
(hash-table-delete! table (* 1e100 1))
(show (hash-table->alist table))  ; expect: (("pear" . 2) ((fig 2) . 2) (new . 12))
(show (hash-table-ref table (list 'fig 2)) (hash-table-ref table 0 list)
      (hash-table-ref/default table 0 'no))
; expect: 2 () no
(show (hash-table-size table) (hash-table-exists? table 'new)
      (hash-table-fold table (lambda (k v sum) (+ v sum)) 0))
; expect: 3 #t 16

(define copy (hash-table-merge! (hash-table-copy table) (alist->hash-table '((new . 0) (new . 1)))))
(show (hash-table-values copy) (hash-table-values table))  ; expect: (2 2 0) (2 2 12)

;; A walk may change the table.
(hash-table-walk copy (lambda (key value) (hash-table-delete! copy key)))
(show (hash-table-keys copy))  ; expect: ()

(show (hash-table-ref table 'gone))
; expect: #<condition hash-table-ref: expected a key that is in the table, got gone>
(show (hash-table-set! '() 1 2))
; expect: #<condition hash-table-set!: expected a hash table, got ()>
