(include "../fixtures/show.scm")

(show (string-join '("a" "b")) (string-join '("a" "b" "c") ", ") (string-join '())
      (string-split "a,,b" #\,))
; expect: "a b" "a, b, c" "" ("a" "" "b")
(show (string-contains "λx.λy" "λy") (string-contains "abab" "ab" 1) (string-contains "a" "b"))
; expect: 3 2 #f
(show (string-prefix? "ab" "abc") (string-suffix? "ab" "abc") (string-null? "")
      (string-reverse "abc"))
; expect: #t #f #t "cba"
(show (string-index "a1b2" char-numeric?) (string-index "abab" #\a 1) (string-rindex "abab" #\a)
      (string-count "abab" #\b))
; expect: 1 2 2 2
(show (string-trim " a ") (string-trim-right " a ") (string-trim-both "--a-" #\-)
      (string-trim-both "  "))
; expect: "a " " a" "a" ""
(show (string-pad "42" 4 #\0) (string-pad "12345" 2) (string-pad-right "ab" 3)
      (string-pad-right "abc" 1))
; expect: "0042" "45" "ab " "a"
