;;; First-in, first-out queues. A queue is a pair of its list of items and that list's last pair.

(define-library (segue internal queues)
  (import (segue builtins))
  (export make-queue queue-empty? enqueue! dequeue!)
  (begin
    ;; Returns an empty queue.
    (define (make-queue) (cons '() '()))

    ;; Returns true if `queue` has no items.
    (define (queue-empty? queue) (null? (car queue)))

    ;; Puts `item` at the back of `queue`.
    (define (enqueue! queue item)
      (let ((last (cons item '())))
        (if (null? (car queue)) (set-car! queue last) (set-cdr! (cdr queue) last))
        (set-cdr! queue last)))

    ;; Removes the front item of `queue`, which must have one, and returns it.
    (define (dequeue! queue)
      (let ((first (car queue)))
        (set-car! queue (cdr first))
        (when (null? (cdr first)) (set-cdr! queue '()))
        (car first)))))
