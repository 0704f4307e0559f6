(let ((n 1)) (let-syntax ((m (lambda (form) n))) (m)))
; error: `n` is a local variable, and has no value while macros expand
