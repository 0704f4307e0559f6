(use-modules (srfi srfi-9) (srfi srfi-9 gnu))
(define-record-type <pet> (make-pet name) pet? (name pet-name))
(set-record-type-printer! <pet> (lambda (pet port) (format port "#<pet ~a>" (pet-name pet))))
(write (list (make-pet (make-pet "Rex"))))  ; expect: (#<pet #<pet Rex>>)

(define type (make-record-type 'mark '() (lambda (record port) (display "*" port))))
(display ((record-constructor type)))  ; expect: *
