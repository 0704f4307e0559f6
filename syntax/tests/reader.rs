//! Lexical syntax, recovery and the run-time `read`.

use segue_syntax::read::{Read, Reader, is_incomplete, read_datum};
use segue_syntax::source::FileId;

/// The forms of `text` as written back, and each error as `marked text: message`.
fn read(text: &str) -> (String, Vec<String>) {
    let mut errors = Vec::new();
    let forms = Reader::new(text.into(), FileId(0)).read_all(&mut errors);
    let forms: Vec<_> = forms.iter().map(|form| form.to_datum().to_string()).collect();
    let errors = errors.iter().map(|error| format!("{}: {}", error.span.start, error.message));
    (forms.join(" "), errors.collect())
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(read(text), (expected.into(), vec![]));
}

#[track_caller]
fn check_error(text: &str, forms: &str, error: &str) {
    assert_eq!(read(text), (forms.into(), vec![error.into()]));
}

#[test]
fn lists_and_vectors() {
    check("(a . (b . (c))) [a . b] #(1 ()) #u8(0 255)", "(a b c) (a . b) #(1 ()) #u8(0 255)");
    check("(a . (b . c)) (a . 'b) #0=(a . #0#)", "(a b . c) (a quote b) #0=(a . #0#)");
    check("`(,@a #,b)", "(quasiquote ((unquote-splicing a) (unsyntax b)))");
}

#[test]
fn comments_and_directives() {
    check("#!/bin/segue\n(a #; #;b c . #;d e #| #| |# |#) ; f\rg", "(a . e) g");
    check("#!r6rs A #!fold-case A |A| #\\A #!no-fold-case A", "A a A #\\A A");
    check("a\u{a0}b\u{c}c", "a b c");
}

#[test]
fn characters_strings_and_symbols() {
    check(r"#\( #\x #\x41 #\nul #\λ #true", r"#\( #\x #\A #\null #\λ #t");
    check("\"\\x41;\\t\\ \r\n  b\r\nc\"", r#""A\tb\nc""#);
    check(r"|a\x20;b| || |1| 1+ -> ... +a", "|a b| || |1| 1+ -> ... +a");
}

#[test]
fn the_literals_of_other_dialects() {
    check(r"#:a #{a b}# #*101 #\rs #\us #\u41 #\101", r"#:a |a b| #*101 #\x1e #\x1f #\A #\A");
    check(
        r"#&(a) #2%car #2(a) (#!eof) a\x41; 1|53",
        "#&(a) ($primitive car) #(a a) (#!eof) aA 1.0",
    );
    check(r#""\x41b\x41;\u03bb\101""#, r#""AbAλA""#);
    check_error("#1(a b)", "#f", "0: this vector has 2 elements, which `#1(` does not say");
    check_error("#&#0=(#0#)", "#f", "0: a box literal cannot hold labels");
}

#[test]
fn a_guile_comment_can_be_anywhere() {
    check("a #!\nb\n!# c #!d !# e #!r6rs f \"!#\"", "a c e f \"!#\"");
    check_error("#!\na", "#f", "0: this comment is never closed by `!#`");
}

#[test]
fn numbers() {
    check("-0 6/4 #x-1F #e1.25 #i1/4 1. .5e1 1f2 -0.0", "0 3/2 -31 5/4 0.25 1.0 5.0 100.0 -0.0");
    check("+i 1e+2-2i 1+0i 2@0 -INF.0+nan.0i #b1.1", "0+1i 100.0-2i 1 2 -inf.0+nan.0i 1.5");
    check(
        "-9223372036854775808 #e1e20 1e999999999",
        "-9223372036854775808 100000000000000000000 +inf.0",
    );
    check_error("#e1e999999999", "#f", "0: the exponent of an exact number is limited to 100000");
    check_error("1/0", "#f", "0: `1/0` has no exact value");
    check_error("#xg", "#f", "0: `#xg` is not a number");
}

#[test]
fn indentation_finds_the_missing_parenthesis() {
    check_error("(let ((a 1)\n  a)\n(b)", "(let ((a 1)) a) (b)", "5: this `(` is never closed");
    check_error("(a\n  (b)\n(c)", "(a (b)) (c)", "0: this `(` is never closed");
    assert_eq!(read("(a\n(b\n(c)\n(d").0, "(a) (b) (c) (d)");
}

#[test]
fn broken_text_hides_no_later_form() {
    check_error("(a)) (b)", "(a) (b)", "3: this `)` closes nothing");
    check_error("(a] (b)", "(a) (b)", "2: expected `)`, not `]`");
    check_error("(a \"b)\n(c)", "(a #f) (c)", "3: this string is never closed");
    check_error("(a . b c)", "(a . b)", "7: only one datum may follow a dot");
    check_error("(a . #;é)", "(a)", "3: expected a datum after the dot");
    check_error("(a ')", "(a)", "3: expected a datum after `'`");
    check_error("#1#", "#f", "0: `#1#` refers to no earlier label");
}

#[test]
fn pasted_text_gets_one_message() {
    let curly = "0: this is a curly quote, as word processors write: Scheme needs a straight `\"`";
    check_error("“a b” ‘c", "\"a b\" (quote c)", curly);
    let lang = "0: `#lang` is Racket's: remove this line to run the file as Scheme";
    check_error("#lang racket\na", "a", lang);
}

#[test]
fn source_nesting_is_limited() {
    check_error(&"(".repeat(2_000_000), "", "10000: forms are nested more than 10000 deep");
}

#[test]
fn run_time_read_tells_its_endings_apart() {
    let read = |text| read_datum(text, &mut false);
    assert!(matches!(read(" a b"), Read::Datum(_, 2)));
    assert_eq!(read(" ; a"), Read::End);
    assert_eq!(read("(a . )"), Read::Error("expected a datum after the dot".into(), 6));
    for text in ["(a", "\"a", "#| a", "'", "#;"] {
        assert_eq!(read(text), Read::Incomplete);
    }
    assert!(is_incomplete("(a) (b") && !is_incomplete("(a))"));
}

#[test]
fn run_time_read_takes_any_depth() {
    let depth = 200_000;
    for (open, nodes) in [("(", depth + 1), ("(a . ", depth + 2)] {
        let text = format!("{}x{}", open.repeat(depth), ")".repeat(depth));
        assert!(matches!(read_datum(&text, &mut false), Read::Datum(it, _) if it.0.len() == nodes));
    }
}
