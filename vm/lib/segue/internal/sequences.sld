;;; Calling a procedure on each element of vectors and strings.

(define-library (segue internal sequences)
  (export vector-map vector-for-each string-map string-for-each)
  (import (segue builtins))
  (begin
    ;; A procedure from an index to the result of `proc` on the elements there.
    (define (at-index proc first others)
      (cond ((pair? others) (lambda (k) (apply proc (%column (cons first others) k))))
            ((vector? first) (lambda (k) (proc (vector-ref first k))))
            (else (lambda (k) (proc (string-ref first k))))))

    (define (collect count result-at)
      (do ((k 0 (+ k 1))
           (results '() (cons (result-at k) results)))
          ((= k count) (reverse results))))

    (define (visit count visit-at)
      (do ((k 0 (+ k 1))) ((= k count))
        (visit-at k)))

    ;; Returns a vector of the results of `proc` on the elements of the vectors, from first to
    ;; last. It stops at the end of the shortest vector.
    (define (vector-map proc vector . vectors)
      (list->vector (collect (%check-vectors 'vector-map proc (cons vector vectors))
                             (at-index proc vector vectors))))

    ;; Calls `proc` on the elements of the vectors, from first to last, for its effects. It stops
    ;; at the end of the shortest vector.
    (define (vector-for-each proc vector . vectors)
      (visit (%check-vectors 'vector-for-each proc (cons vector vectors))
             (at-index proc vector vectors)))

    ;; Returns a string of the results of `proc` on the characters of the strings, from first to
    ;; last. It stops at the end of the shortest string.
    (define (string-map proc string . strings)
      (define result-at (at-index proc string strings))
      (define (char-at k)
        (let ((result (result-at k)))
          (if (char? result)
              result
              (%fail 'string-map "expected the procedure to return a character, got" result))))
      (list->string (collect (%check-strings 'string-map proc (cons string strings)) char-at)))

    ;; Calls `proc` on the characters of the strings, from first to last, for its effects. It stops
    ;; at the end of the shortest string.
    (define (string-for-each proc string . strings)
      (visit (%check-strings 'string-for-each proc (cons string strings))
             (at-index proc string strings)))))
