;; In full, this value's text would have 2^100 parts.
(define huge (do ((n 0 (+ n 1)) (tree 'leaf (cons tree tree))) ((= n 100) tree)))
(vector-ref huge 0)
; error: vector-ref: expected a vector, got ((((((((
; error: …
