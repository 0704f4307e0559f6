//! The variables that a program's text defines, known before the forms that define them are read.

use crate::Name;
use crate::read::lexer::{Lexer, TokenKind};
use crate::source::SourceFile;
use rustc_hash::FxHashSet;
use std::sync::{Arc, OnceLock};

/// The text is scanned only if someone asks, which for a file of libraries nobody does.
#[derive(Debug)]
pub(crate) struct Announced {
    source: Arc<SourceFile>,
    names: OnceLock<FxHashSet<Name>>,
}

impl Announced {
    pub fn new(source: Arc<SourceFile>) -> Announced {
        Announced { source, names: OnceLock::new() }
    }

    pub fn contains(&self, name: &Name) -> bool {
        self.names.get_or_init(|| defined_names(self.source.text())).contains(name)
    }
}

/// The names that `text` gives to an outermost `define`.
fn defined_names(text: &str) -> FxHashSet<Name> {
    let mut names = FxHashSet::default();
    let (mut depth, mut commented, mut wants_name) = (0usize, false, false);
    for token in Lexer::new(text) {
        match token.kind {
            TokenKind::Open | TokenKind::OpenVector | TokenKind::OpenBytevector => depth += 1,
            TokenKind::Close => {
                depth = depth.saturating_sub(1);
                (commented, wants_name) = (commented && depth > 0, false);
            }
            TokenKind::DatumComment | TokenKind::Abbreviation if depth == 0 => commented = true,
            TokenKind::Symbol if wants_name => {
                names.insert(Name::new(token.text(text)));
                wants_name = false;
            }
            TokenKind::Symbol => {
                wants_name = depth == 1 && !commented && token.text(text) == "define"
            }
            _ => {}
        }
    }
    names
}
