;;; SRFI 111: boxes.

(define-library (srfi 111)
  (export box box? unbox set-box!)
  (import (segue builtins))
  (begin
    ;; A box holds one value. `box` makes one, `unbox` reads it and `set-box!` changes it.
    (define-record-type <box>
      (box value)
      box?
      (value unbox set-box!))))
