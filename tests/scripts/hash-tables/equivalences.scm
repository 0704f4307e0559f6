(include "../fixtures/show.scm")

(define (keys-after table . keys)
  (for-each (cut hash-table-set! table <> #t) keys)
  (hash-table-keys table))
(show (keys-after (make-hash-table eq?) (list 1) (list 1) 'a 'a))  ; expect: ((1) (1) a)
(show (keys-after (make-eqv-hashtable) (expt 2 70) (expt 2 70) 1 1.0))
; expect: (1180591620717411303424 1 1.0)
(show (keys-after (make-hashtable string-hash string=?) "a" (string #\a) "A"))  ; expect: ("a" "A")
(show (keys-after (make-hash-table string-ci=?) "Fuß" "FUSS" "x"))  ; expect: ("Fuß" "x")

;; A hash function may take a bound or not.
(define (same-size? a b) (= (abs a) (abs b)))
(show (keys-after (make-hashtable abs same-size?) 1 -1 -2 2))  ; expect: (1 -2)
(show (keys-after (make-hash-table same-size? (lambda (n bound) (modulo 7 bound))) 1 -1 -2 2))
; expect: (1 -2)
(show (keys-after (make-hashtable list same-size?) 1))
; expect: #<condition hash-table-set!: expected the hash function to return an exact integer, got (1)>
(show (< (hash '(a) 10) 10) (= (string-ci-hash "Ab") (string-ci-hash "aB")))  ; expect: #t #t
