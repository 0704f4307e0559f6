;; Prints a generated JSON document, then scans and parses the text, and checks the round trip.
(define seed 1)
(define (below n)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 65536) n))

(define (tabulate n make)
  (let loop ((n n) (items '()))
    (if (= n 0) items (loop (- n 1) (cons (make) items)))))

(define words '#("id" "name" "a \"quoted\" word" "path\\to" "line\nbreak" "children" "total amount"))
(define (word) (vector-ref words (below (vector-length words))))

;; An array is a vector, and an object is an association list.
(define (generate depth)
  (case (if (= depth 0) (below 3) (+ 2 (below 5)))
    ((0) (- (below 30000) 15000))
    ((1) (vector-ref '#(true false null) (below 3)))
    ((2) (word))
    ((3 4) (list->vector (tabulate (below 7) (lambda () (generate (- depth 1))))))
    (else (tabulate (below 7) (lambda () (let ((key (word))) (cons key (generate (- depth 1)))))))))

;;; Printing, onto a reversed list of characters

(define (put text out)
  (let loop ((i 0) (out out))
    (if (= i (string-length text)) out (loop (+ i 1) (cons (string-ref text i) out)))))

(define (put-string-literal text out)
  (let loop ((chars (string->list text)) (out (cons #\" out)))
    (cond ((null? chars) (cons #\" out))
          ((memv (car chars) '(#\" #\\)) (loop (cdr chars) (cons (car chars) (cons #\\ out))))
          ((char=? (car chars) #\newline) (loop (cdr chars) (put "\\n" out)))
          (else (loop (cdr chars) (cons (car chars) out))))))

(define (put-items items put-item open close out)
  (let loop ((items items) (gap "") (out (cons open out)))
    (if (null? items)
        (cons close out)
        (loop (cdr items) ", " (put-item (car items) (put gap out))))))

(define (put-member entry out)
  (put-value (cdr entry) (put ": " (put-string-literal (car entry) out))))

(define (put-value value out)
  (cond ((number? value) (put (number->string value) out))
        ((symbol? value) (put (symbol->string value) out))
        ((string? value) (put-string-literal value out))
        ((vector? value) (put-items (vector->list value) put-value #\[ #\] out))
        (else (put-items value put-member #\{ #\} out))))

;;; Scanning. Punctuation is a character, and any other token is its value.

(define (scan text)
  (define end (string-length text))
  (define (skip i keep?)
    (if (and (< i end) (keep? (string-ref text i))) (skip (+ i 1) keep?) i))
  (define (string-literal i chars tokens)
    (let ((char (string-ref text i)))
      (case char
        ((#\") (next (+ i 1) (cons (list->string (reverse chars)) tokens)))
        ((#\\) (let ((escaped (string-ref text (+ i 1))))
                 (string-literal (+ i 2) (cons (if (char=? escaped #\n) #\newline escaped) chars) tokens)))
        (else (string-literal (+ i 1) (cons char chars) tokens)))))
  (define (atom i keep? convert tokens)
    (let ((stop (skip (+ i 1) keep?)))
      (next stop (cons (convert (substring text i stop)) tokens))))
  (define (next i tokens)
    (if (= i end)
        (reverse tokens)
        (let ((char (string-ref text i)))
          (cond ((char-whitespace? char) (next (+ i 1) tokens))
                ((char=? char #\") (string-literal (+ i 1) '() tokens))
                ((or (char-numeric? char) (char=? char #\-)) (atom i char-numeric? string->number tokens))
                ((char-alphabetic? char) (atom i char-alphabetic? string->symbol tokens))
                (else (next (+ i 1) (cons char tokens)))))))
  (next 0 '()))

;;; Parsing. Each procedure returns what it read and the tokens that are left.

(define (expect char tokens)
  (if (eqv? (car tokens) char) (cdr tokens) (error 'parse "unexpected token" (car tokens))))

(define (parse-items parse-item close tokens)
  (if (eqv? (car tokens) close)
      (values '() (cdr tokens))
      (let loop ((tokens tokens) (items '()))
        (call-with-values (lambda () (parse-item tokens))
          (lambda (item tokens)
            (if (eqv? (car tokens) #\,)
                (loop (cdr tokens) (cons item items))
                (values (reverse (cons item items)) (expect close tokens))))))))

(define (parse-member tokens)
  (call-with-values (lambda () (parse-value (expect #\: (cdr tokens))))
    (lambda (value rest) (values (cons (car tokens) value) rest))))

(define (parse-value tokens)
  (case (car tokens)
    ((#\[) (call-with-values (lambda () (parse-items parse-value #\] (cdr tokens)))
             (lambda (items rest) (values (list->vector items) rest))))
    ((#\{) (parse-items parse-member #\} (cdr tokens)))
    (else (values (car tokens) (cdr tokens)))))

(define (round-trip document)
  (let ((text (list->string (reverse (put-value document '())))))
    (call-with-values (lambda () (parse-value (scan text)))
      (lambda (parsed rest)
        (if (and (null? rest) (equal? parsed document))
            (string-length text)
            (error 'parse "the round trip changed" text))))))

(write (do ((i 0 (+ i 1)) (total 0 (+ total (round-trip (generate 5))))) ((= i 800) total)))
(newline)
