;; A discrete-event simulation of parcels moving among depots: records, strings and hash tables.

;; Guile keeps R6RS's records and hash tables in modules.
(define-syntax require-r6rs
  (lambda (form)
    (syntax-case form ()
      ((here)
       (datum->syntax #'here
                      (guard (unbound (#t '(use-modules (rnrs records syntactic) (rnrs hashtables))))
                        (eval 'make-hashtable (interaction-environment))
                        #t))))))
(require-r6rs)

(define-record-type depot (fields name (mutable free-at) (mutable handled)))
(define-record-type parcel (fields label customer weight sent-at (mutable route)))
(define-record-type account (fields (mutable parcels) (mutable owed)))
(define-record-type event (fields time action))

(define seed 7)
(define (below n)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 2147483648))
  (modulo (quotient seed 65536) n))

;;; The agenda is a skew heap: empty, or a vector of an event and two heaps.

(define (meld a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (event-time (vector-ref b 0)) (event-time (vector-ref a 0))) (meld b a))
        (else (vector (vector-ref a 0) (meld (vector-ref a 2) b) (vector-ref a 1)))))

(define now 0)
(define agenda '())
(define (at! time action) (set! agenda (meld agenda (vector (make-event time action) '() '()))))

(define (run!)
  (unless (null? agenda)
    (let ((event (vector-ref agenda 0)))
      (set! agenda (meld (vector-ref agenda 1) (vector-ref agenda 2)))
      (set! now (event-time event))
      ((event-action event))
      (run!))))

;;; The network

(define depots (make-hashtable string-hash string=?))
(define in-transit (make-hashtable string-hash string=?))
(define accounts (make-eqv-hashtable))
(define slowest 0)

(define regions '#("north" "east" "south" "west"))
(define (depot-named name)
  (or (hashtable-ref depots name #f)
      (let ((depot (make-depot name 0 0)))
        (hashtable-set! depots name depot)
        depot)))

(define (random-route)
  (let* ((from (vector-ref regions (below 4)))
         (to (vector-ref regions (below 4)))
         (origin (string-append from "/" (number->string (below 25))))
         (destination (string-append to "/" (number->string (below 25)))))
    (if (string=? from to)
        (list origin (string-append from "/hub") destination)
        (list origin (string-append from "/hub") (string-append to "/hub") destination))))

(define (deliver! parcel)
  (let ((customer (parcel-customer parcel)))
    (unless (hashtable-contains? accounts customer)
      (hashtable-set! accounts customer (make-account 0 0)))
    (let ((account (hashtable-ref accounts customer #f)))
      (account-parcels-set! account (+ (account-parcels account) 1))
      (account-owed-set! account (+ (account-owed account) 300 (* 45 (parcel-weight parcel)))))
    (set! slowest (max slowest (- now (parcel-sent-at parcel))))
    (hashtable-delete! in-transit (parcel-label parcel))))

;; A depot handles one parcel at a time, and knows it only by its label.
(define (arrive! label)
  (let* ((parcel (hashtable-ref in-transit label #f))
         (route (parcel-route parcel)))
    (if (null? route)
        (deliver! parcel)
        (let* ((depot (depot-named (car route)))
               (done (+ (max now (depot-free-at depot)) 1 (quotient (parcel-weight parcel) 8))))
          (depot-free-at-set! depot done)
          (depot-handled-set! depot (+ (depot-handled depot) 1))
          (parcel-route-set! parcel (cdr route))
          (at! (+ done 20 (below 60)) (lambda () (arrive! label)))))))

(define (send! serial last)
  (let* ((route (random-route))
         (label (string-append (string-upcase (substring (car route) 0 2)) "-" (number->string serial)))
         (customer (below 2000))
         (weight (+ 1 (below 30))))
    (hashtable-set! in-transit label (make-parcel label customer weight now route))
    (arrive! label)
    (when (< serial last)
      (at! (+ now (below 4)) (lambda () (send! (+ serial 1) last))))))

(define (fold-table combine seed table)
  (let ((keys (hashtable-keys table)))
    (do ((i 0 (+ i 1)) (seed seed (combine (hashtable-ref table (vector-ref keys i) #f) seed)))
        ((= i (vector-length keys)) seed))))

(send! 1 30000)
(run!)
(write (list (hashtable-size in-transit)
             (fold-table (lambda (account total) (+ total (account-owed account))) 0 accounts)
             (fold-table (lambda (account most) (max most (account-parcels account))) 0 accounts)
             (depot-name (fold-table (lambda (a b) (if (> (depot-handled a) (depot-handled b)) a b))
                                     (depot-named "north/hub")
                                     depots))
             slowest))
(newline)
