;; The sieve of Eratosthenes as a pipeline of threads: each prime filters out its own multiples.
(import (segue) (segue threads))

(define (for-each-received proc channel)
  (let ((item (channel-receive channel)))
    (unless (eof-object? item)
      (proc item)
      (for-each-received proc channel))))

;; Returns a channel of what `produce` sends, from a thread of its own.
(define (stage name produce)
  (let ((output (make-channel name)))
    (spawn name (lambda ()
                  (produce (lambda (item) (channel-send output item)))
                  (channel-close output)))
    output))

(define (without-multiples prime input)
  (stage prime
         (lambda (send)
           (for-each-received (lambda (n) (unless (zero? (modulo n prime)) (send n))) input))))

(define (sieve input)
  (let ((prime (channel-receive input)))
    (if (eof-object? prime)
        '()
        (cons prime (sieve (without-multiples prime input))))))

(define (primes-below limit)
  (sieve (stage 'numbers (lambda (send) (for-each send (iota (- limit 2) 2))))))

(printf "~a~%" (run-threads (lambda () (primes-below 40))))
; expect: (2 3 5 7 11 13 17 19 23 29 31 37)

;; Preempting every 10 ticks changes the order of events, but not the answer.
(printf "~a~%" (run-threads (lambda () (primes-below 20)) 10))
; expect: (2 3 5 7 11 13 17 19)
