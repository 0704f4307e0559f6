//! Encodings, and excerpts of files however they are saved.

use expect_test::expect;
use segue_syntax::diagnostic::Diagnostic;
use segue_syntax::encoding::{Decoded, Encoding, decode};
use segue_syntax::source::{FileId, FileKind, SourceFile, Sources, Span};

#[test]
fn every_encoding_round_trips() {
    let mut encodings = vec![Encoding::Windows1252];
    for bom in [false, true] {
        encodings.push(Encoding::Utf8 { bom });
        encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { big_endian, bom }));
    }
    for encoding in encodings {
        let decoded = decode(&encoding.encode("(é)").unwrap()).unwrap();
        assert_eq!(decoded, Decoded { text: "(é)".into(), encoding });
        assert_eq!(decoded.warning(FileId(0)).is_some(), encoding == Encoding::Windows1252);
    }
}

fn render(text: &str) -> String {
    let mut sources = Sources::default();
    let file = sources.add(SourceFile::new("a.scm", FileKind::Disk, text));
    let span = |char| {
        let start = text.find(char).unwrap() as u32;
        Span { file, start, end: start + 1 }
    };
    Diagnostic::error("syntax", span('y'), "bad")
        .with_related(span('x'), "why")
        .render(&sources, false)
}

#[test]
fn excerpts_do_not_depend_on_line_ends() {
    expect![[r#"
        error[syntax]: bad
         --> a.scm:2:2
          |
        1 | (x
          |  - why
        2 |     y)
          |     ^
    "#]]
    .assert_eq(&render("(x\n\ty)\n"));
    assert_eq!(render("(x\r\ty)\r"), render("(x\n\ty)\n"));
    assert_eq!(render("(x\r\n\ty)\r\n").replace(" \n", "\n"), render("(x\n\ty)\n"));
}

#[test]
fn a_huge_line_is_named_and_not_shown() {
    expect![[r#"
        error[syntax]: bad
         --> a.scm:2:100001
          |
         ::: a.scm:1:1
          |
        1 | x
          | - why
    "#]]
    .assert_eq(&render(&format!("x\n{}y", " ".repeat(100_000))));
}
