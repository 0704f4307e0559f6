(include "../fixtures/show.scm")

(show (char->integer #\λ) (integer->char 65) (char? #\a) (char? "a"))  ; expect: 955 #\A #t #f
(show (char<? #\a #\b #\c) (char>=? #\b #\b #\c) (char=? #\a #\A) (char-ci=? #\σ #\Σ #\ς))
; expect: #t #f #f #t
(show (char-upcase #\é) (char-upcase #\ß) (char-downcase #\Ж) (char-foldcase #\ς)
      (char-foldcase #\ẞ))
; expect: #\É #\ß #\ж #\σ #\ß
(show (char-alphabetic? #\語) (char-alphabetic? #\1) (char-whitespace? #\xA0) (char-upper-case? #\Ω))
; expect: #t #f #t #t
(show (map char-numeric? '(#\7 #\٣ #\½ #\x)) (map digit-value '(#\0 #\9 #\٣ #\x1D7E1 #\½ #\a)))
; expect: (#t #t #f #f) (0 9 3 9 #f #f)
(show (integer->char #xD800))
; expect: #<condition integer->char: expected a code point from 0 to #x10FFFF, outside #xD800 to #xDFFF, got 55296>
