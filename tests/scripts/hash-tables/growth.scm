(include "../fixtures/show.scm")

;; Keys are still found by identity after the collector has moved them.
(define keys (map list (iota 20000)))
(define table (make-eq-hashtable))
(for-each (lambda (key) (hashtable-set! table key (make-vector 100 (car key)))) keys)
(show (every (lambda (key) (= (vector-ref (hashtable-ref table key #f) 0) (car key))) keys))
; expect: #t

(for-each (lambda (key) (unless (zero? (modulo (car key) 5000)) (hashtable-delete! table key))) keys)
(hashtable-set! table (cadr keys) 'again)
(show (hashtable-keys table) (hashtable-contains? table (car keys)))
; expect: #((0) (5000) (10000) (15000) (1)) #t
