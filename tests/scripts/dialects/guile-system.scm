(add-to-load-path (in-vicinity (dirname (current-filename)) "fixtures"))
(write (basename (%search-load-path "on-the-load-path")))  ; expect: "on-the-load-path.scm"
(write (%search-load-path "nowhere"))  ; expect: #f
(primitive-load-path "on-the-load-path")  ; expect: loaded

(write (list EXIT_SUCCESS EXIT_FAILURE))  ; expect: (0 1)
(let ((now (gettimeofday)))
  (write (and (<= (abs (- (car now) (current-time))) 1) (< -1 (cdr now) 1000000))))  ; expect: #t
(write (setlocale LC_ALL ""))  ; expect: "C.UTF-8"
(setlocale LC_ALL "de_DE.ISO-8859-1")  ; error: setlocale: expected "", "C" or a locale whose text is UTF-8
