(include "../fixtures/show.scm")

(show (make-string 3 #\z) (string #\a #\λ) (string-length "añ😀") (string-ref "añ😀" 2))
; expect: "zzz" "aλ" 3 #\😀
(show (substring "kitchen" 1 5) (string-copy "kitchen" 4) (string-append "a" "" "bc")
      (string-append))
; expect: "itch" "hen" "abc" ""
(show (string->list "abc" 1) (list->string '(#\o #\k)) (string->vector "abc" 0 2)
      (vector->string #(#\a #\b) 1))
; expect: (#\b #\c) "ok" #(#\a #\b) "b"
(show (string<? "ab" "abc" "b") (string=? "a" "a" "b") (string>=? "b" "b")
      (string-ci=? "Straße" "STRASSE"))
; expect: #t #f #t #t
(show (string-upcase "fuß") (string-downcase "ΟΔΟΣ") (string-foldcase "Οδος") (string-ci<? "a" "B"))
; expect: "FUSS" "οδος" "οδοσ" #t

(define (after change!)
  (let ((s (string-copy "abcde")))
    (change! s)
    s))
(show (after (cut string-set! <> 0 #\😀)) (after (cut string-fill! <> #\- 1 3)))
; expect: "😀bcde" "a--de"
(show (after (lambda (s) (string-copy! s 1 s 0 4))) (after (lambda (s) (string-copy! s 0 s 2))))
; expect: "aabcd" "cdede"

(show (string-map char-upcase "abc") (string-map (lambda (a b) (if (char<? a b) a b)) "adc" "bb"))
; expect: "ABC" "ab"
(show (let ((seen '())) (string-for-each (lambda (c) (set! seen (cons c seen))) "ab") seen))
; expect: (#\b #\a)

(show (string-ref "abc" 3))
; expect: #<condition string-ref: expected an index in the range 0 to 2, got 3>
(show (substring "abc" 2 1))
; expect: #<condition substring: expected an end in the range 2 to 3, got 1>
(show (string-copy! (make-string 2) 0 "abc"))
; expect: #<condition string-copy!: expected room for 3 elements, got a length of 2>
(show (string-append "a" 1))  ; expect: #<condition string-append: expected a string, got 1>
(show (string-map char->integer "a"))
; expect: #<condition string-map: expected the procedure to return a character, got 97>
