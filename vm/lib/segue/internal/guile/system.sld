;;; The little of the process and its surroundings that Guile's ordinary scripts ask about.

(define-library (segue internal guile system)
  (export EXIT_SUCCESS EXIT_FAILURE gettimeofday setlocale LC_ALL LC_COLLATE LC_CTYPE LC_MESSAGES
          LC_MONETARY LC_NUMERIC LC_TIME %search-load-path primitive-load-path)
  (import (segue builtins) (only (segue internal quantifiers) any)
          (only (segue internal guile strings) in-vicinity absolute-file-name?))
  (begin
    ;; The exit code of a program that has succeeded.
    (define EXIT_SUCCESS 0)

    ;; The exit code of a program that has failed.
    (define EXIT_FAILURE 1)

    ;; Returns a pair of the seconds since 1970 began, and the microseconds beyond those.
    (define (gettimeofday)
      (let ((microseconds (exact (round (* (current-second) 1000000)))))
        (cons (quotient microseconds 1000000) (remainder microseconds 1000000))))

    ;; The part of a locale that says what a character is.
    (define LC_CTYPE 0)
    ;; The part of a locale that says how numbers are written.
    (define LC_NUMERIC 1)
    ;; The part of a locale that says how dates are written.
    (define LC_TIME 2)
    ;; The part of a locale that says how strings are ordered.
    (define LC_COLLATE 3)
    ;; The part of a locale that says how money is written.
    (define LC_MONETARY 4)
    ;; The part of a locale that says what language messages are in.
    (define LC_MESSAGES 5)
    ;; All parts of a locale.
    (define LC_ALL 6)

    ;; Returns the name of Segue's one locale, in which text is UTF-8. Scripts call this to get such
    ;; text, so it accepts the empty name, "C", "POSIX" and any name that ends in UTF-8.
    (define setlocale
      (case-lambda
        ((category) (string-copy "C.UTF-8"))
        ((category name)
         (unless (and (string? name)
                      (or (%member name '("" "C" "POSIX"))
                          (string-suffix? "utf-8" (string-downcase name))
                          (string-suffix? "utf8" (string-downcase name))))
           (%fail 'setlocale "expected \"\", \"C\" or a locale whose text is UTF-8, got" name))
         (setlocale category))))

    ;; Returns the path of `file`, or of `file` with `.scm` added, in the first folder of the library
    ;; path that has either. Returns false if none does.
    (define (%search-load-path file)
      (define (existing path)
        (any (lambda (path) (and (file-exists? path) path)) (list (string-append path ".scm") path)))
      (if (absolute-file-name? file)
          (existing file)
          (any (lambda (folder) (existing (in-vicinity folder file))) (%syntax 'library-path))))

    ;; Loads the file that `%search-load-path` finds for `file`.
    (define (primitive-load-path file)
      (load (or (%search-load-path file)
                (%fail-as 'missing-file 'primitive-load-path "no folder of the library path has" file))))))
