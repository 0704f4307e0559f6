//! The reader: text to [`Syntax`] for programs, and to [`Datum`] for the run-time `read`.

mod atom;
mod chez;
pub mod lexer;
pub mod literal;
mod parser;

use crate::datum::{Datum, Node};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::{FileId, Span};
use crate::tree::Syntax;
use lexer::{Lexer, Token, TokenKind};
use parser::{Ending, Parser, Repair};
use std::sync::Arc;

/// What [`read_datum`] found.
#[derive(Clone, Debug, PartialEq)]
pub enum Read {
    /// A datum, and the bytes up to its end.
    Datum(Datum, usize),
    /// Only white space and comments.
    End,
    /// The text ends inside a datum or a comment.
    Incomplete,
    /// What is wrong, and the bytes to skip to get past it.
    Error(String, usize),
}

/// Reads the first datum of `text`. A symbol or number that reaches the end of the text is whole,
/// so a caller with more to come passes whole lines. Directives update `fold_case`, except when the
/// answer is [`Read::Incomplete`], after which the caller is expected to try again.
pub fn read_datum(text: &str, fold_case: &mut bool) -> Read {
    let mut parser = Parser::new(text, FileId(0), 0, *fold_case);
    parser.strict = true;
    let ending = parser.datum();
    let read = match (parser.errors.drain(..).next(), ending) {
        (Some(error), _) => Read::Error(error.message, parser.at),
        (None, Ending::Datum(syntax)) => Read::Datum(syntax.to_datum(), parser.at),
        (None, Ending::End) => Read::End,
        (None, _) => return Read::Incomplete,
    };
    *fold_case = parser.fold_case;
    read
}

/// Whether more lines could complete `text`, so that a REPL should ask for another.
pub fn is_incomplete(mut text: &str) -> bool {
    loop {
        match read_datum(text, &mut false) {
            Read::Datum(_, length) => text = &text[length..],
            read => return read == Read::Incomplete,
        }
    }
}

/// Says which character of `name` only looks like one of Scheme's, as pasted text often has.
/// Such a name is valid, so this serves to explain why it is unbound.
pub fn look_alike(name: &str) -> Option<String> {
    name.chars().find_map(|char| {
        let ascii = match char {
            '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
            '\u{2217}' => '*',
            // The full-width forms.
            '\u{ff01}'..='\u{ff5e}' => char::from_u32(char as u32 - 0xfee0)?,
            _ => return None,
        };
        Some(format!("`{char}` is U+{:04X}, not `{ascii}`", char as u32))
    })
}

/// A position in a source file, from which to read one top-level form at a time.
#[derive(Clone, Debug)]
pub struct Reader {
    text: Arc<str>,
    file: FileId,
    at: usize,
    fold_case: bool,
    /// The parentheses that an earlier attempt found open at the end of the file, in order.
    /// Knowing them saves each later broken form its own scan to the end.
    unclosed: Arc<[usize]>,
    /// The last form that started a line: if a `)` is left over, this one probably ended early.
    last_unindented: Option<Span>,
    errors: usize,
    reported_curly_quote: bool,
}

impl Reader {
    pub fn new(text: Arc<str>, file: FileId) -> Reader {
        Reader {
            text,
            file,
            at: 0,
            fold_case: false,
            unclosed: Arc::default(),
            last_unindented: None,
            errors: 0,
            reported_curly_quote: false,
        }
    }

    /// Starts at `offset`, which lies between tokens.
    pub(crate) fn starting_at(self, offset: usize) -> Reader {
        Reader { at: offset, ..self }
    }

    pub(crate) fn folding_case(self, fold_case: bool) -> Reader {
        Reader { fold_case, ..self }
    }

    pub fn file(&self) -> FileId {
        self.file
    }

    /// The offset of the first byte not yet read.
    pub fn position(&self) -> usize {
        self.at
    }

    /// Reads the rest of the file.
    pub fn read_all(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Vec<Syntax> {
        std::iter::from_fn(|| self.read(diagnostics)).collect()
    }

    /// Reads the next form, mending it if it is broken. `None` is the end of the file.
    pub fn read(&mut self, diagnostics: &mut Vec<Diagnostic>) -> Option<Syntax> {
        let text = self.text.clone();
        let mut parser = self.parser(&text);
        let mut ending = parser.datum();
        if let Ending::Unclosed(open) = ending {
            if self.unclosed.binary_search(&open[0]).is_err() {
                self.unclosed = open.as_slice().into();
            }
            let repair = plan_repair(&text, open[0]);
            parser = self.parser(&text[..repair.end]);
            parser.repair = Some(repair);
            ending = parser.datum();
        }
        (self.at, self.fold_case) = (parser.at, parser.fold_case);
        self.reported_curly_quote = parser.reported_curly_quote;
        self.errors += parser.errors.len();
        diagnostics.append(&mut parser.errors);
        if self.errors >= limits::READ_ERRORS && self.at < text.len() {
            let span = Span { file: self.file, start: self.at as u32, end: self.at as u32 };
            let message = "too many errors: the rest of this file is not read";
            diagnostics.push(Diagnostic::error("syntax", span, message));
            self.at = text.len();
        }
        // In Chez Scheme's source, `#!eof` ends the file, and notes may follow it.
        let form = match ending {
            Ending::Datum(form) if form.atom() != Some(&Node::Eof) => form,
            _ => {
                self.at = text.len();
                return None;
            }
        };
        if starts_line(&text, form.span().start as usize) {
            self.last_unindented =
                text[form.span().range()].ends_with([')', ']']).then(|| form.span());
        }
        Some(form)
    }

    fn parser<'a>(&self, text: &'a str) -> Parser<'a> {
        let mut parser = Parser::new(text, self.file, self.at, self.fold_case);
        parser.known_unclosed = self.unclosed.clone();
        parser.last_unindented = self.last_unindented;
        parser.reported_curly_quote = self.reported_curly_quote;
        parser
    }
}

fn starts_line(text: &str, at: usize) -> bool {
    at == 0 || matches!(text.as_bytes()[at - 1], b'\n' | b'\r')
}

/// Takes the unclosed form at `start` to end before the next `(` that starts a line.
fn plan_repair(text: &str, start: usize) -> Repair {
    let mut missing = 0usize;
    for Token { kind, start: at, .. } in Lexer::starting_at(text, start) {
        match kind {
            TokenKind::Open if at > start && starts_line(text, at) => {
                return Repair { end: at, missing };
            }
            TokenKind::Open | TokenKind::OpenVector | TokenKind::OpenBytevector => missing += 1,
            TokenKind::Close => missing = missing.saturating_sub(1),
            _ => {}
        }
    }
    Repair { end: text.len(), missing }
}
