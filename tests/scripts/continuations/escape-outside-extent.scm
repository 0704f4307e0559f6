(define escape (call/ec values))
(escape 1)  ; error: an escape continuation was called outside its extent
