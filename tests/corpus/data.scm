;;; Writes every datum of the files on the command line, with a mark for each that does not read.

(define (copy-data port)
  (let ((datum (guard (error ((read-error? error) 'unreadable)) (read port))))
    (unless (eof-object? datum)
      (write datum)
      (newline)
      (copy-data port))))

(for-each (lambda (file) (call-with-input-file file copy-data)) (cdr (command-line)))
