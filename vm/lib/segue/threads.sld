;;; Green threads on one-shot continuations, cooperative or preempted, and channels between them.

(define-library (segue threads)
  (import (segue builtins)
          (only (segue internal scheduler) enter-scheduler leave-scheduler running-task wait! wake!)
          (segue internal queues))
  (re-export (only (segue internal scheduler)
                   run-threads spawn yield join current-thread thread? thread-name thread-done?))
  (export make-channel channel? channel-send channel-receive channel-close)
  (begin
    (define-record-type channel
      (new-channel name room buffer senders receivers closed?)
      is-channel?
      (name name-of)
      ;; How many more values the buffer takes.
      (room room-of set-room!)
      (buffer buffer-of)
      ;; Queues of waiters. A waiter is a thunk for a blocked task, paired with the value that changes
      ;; hands. The thunks keep a printed channel from showing the whole scheduler.
      (senders senders-of)
      (receivers receivers-of)
      (closed? closed? set-closed!)
      ;; A thunk for the scheduler of the threads that wait on it.
      (scheduler scheduler-of set-scheduler!))

    ;; What a blocked sender finds in place of its value if the channel was closed meanwhile.
    (define refused (list 'refused))

    ;; Returns a channel that buffers `capacity` values, or none. Deadlock reports use the name.
    (define make-channel
      (case-lambda
        (() (make-channel #f 0))
        ((name-or-capacity)
         (if (number? name-or-capacity)
             (make-channel #f name-or-capacity)
             (make-channel name-or-capacity 0)))
        ((name capacity)
         (unless (and (exact-integer? capacity) (>= capacity 0))
           (%fail 'make-channel "expected a non-negative exact capacity, got" capacity))
         (new-channel name capacity (make-queue) (make-queue) (make-queue) #f))))

    ;; Returns true if `obj` is a channel.
    (define (channel? obj) (is-channel? obj))

    ;; A thread of another scheduler could not run until this one had finished, so none may wait.
    (define (enter-channel who channel)
      (unless (is-channel? channel) (%fail who "expected a channel, got" channel))
      (let ((scheduler (enter-scheduler who)))
        (unless (or (and (queue-empty? (senders-of channel)) (queue-empty? (receivers-of channel)))
                    (eq? ((scheduler-of channel)) scheduler))
          (leave-scheduler #f)
          (%fail who "a thread of another run-threads waits on the channel"))
        scheduler))

    ;; Blocks in `queue`, offering `value`. Returns what `release!` gives in exchange.
    (define (exchange! scheduler who channel queue value)
      (let* ((task (running-task scheduler))
             (waiter (cons (lambda () task) value)))
        (set-scheduler! channel (lambda () scheduler))
        (enqueue! queue waiter)
        (wait! scheduler who (name-of channel))
        (cdr waiter)))

    ;; Wakes the first waiter of `queue`, giving it `value`, and returns what it offered.
    (define (release! queue value)
      (let* ((waiter (dequeue! queue))
             (offered (cdr waiter)))
        (set-cdr! waiter value)
        (wake! ((car waiter)))
        offered))

    ;; Sends `obj`, waiting until a thread receives it or the channel has room to buffer it.
    (define (channel-send channel obj)
      (let* ((scheduler (enter-channel 'channel-send channel))
             (answer (cond ((closed? channel) refused)
                           ((not (queue-empty? (receivers-of channel)))
                            (release! (receivers-of channel) obj))
                           ((> (room-of channel) 0)
                            (set-room! channel (- (room-of channel) 1))
                            (enqueue! (buffer-of channel) obj))
                           (else
                            (exchange! scheduler 'channel-send channel (senders-of channel) obj)))))
        (when (eq? (leave-scheduler answer) refused)
          (%fail 'channel-send "the channel is closed, and cannot take" obj))))

    ;; Returns the oldest value sent, waiting for one if need be. Once a closed channel has no more,
    ;; it returns an end-of-file object.
    (define (channel-receive channel)
      (let ((scheduler (enter-channel 'channel-receive channel)))
        (unless (queue-empty? (senders-of channel))
          (set-room! channel (- (room-of channel) 1))
          (enqueue! (buffer-of channel) (release! (senders-of channel) #f)))
        (leave-scheduler
         (cond ((not (queue-empty? (buffer-of channel)))
                (set-room! channel (+ (room-of channel) 1))
                (dequeue! (buffer-of channel)))
               ((closed? channel) (eof-object))
               (else (exchange! scheduler 'channel-receive channel (receivers-of channel) #f))))))

    ;; Says that nothing more will be sent. Waiting receivers get an end-of-file object, and waiting
    ;; senders an error.
    (define (channel-close channel)
      (enter-channel 'channel-close channel)
      (set-closed! channel #t)
      (release-all! (receivers-of channel) (eof-object))
      (release-all! (senders-of channel) refused)
      (leave-scheduler (if #f #f)))

    (define (release-all! queue value)
      (do () ((queue-empty? queue))
        (release! queue value)))))
