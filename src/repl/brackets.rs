//! The open brackets of a text that grows by whole lines.

use segue_syntax::read::lexer::{Lexer, TokenKind};

#[derive(Default)]
pub struct Brackets {
    /// The offset of each, outermost first.
    pub open: Vec<usize>,
    scanned: usize,
}

impl Brackets {
    pub fn are_closed(&mut self, text: &str) -> bool {
        for token in Lexer::starting_at(text, self.scanned) {
            match token.kind {
                TokenKind::Open | TokenKind::OpenVector | TokenKind::OpenBytevector => {
                    self.open.push(token.start);
                }
                TokenKind::Close => _ = self.open.pop(),
                TokenKind::Unterminated => return false,
                _ => {}
            }
            self.scanned = token.end;
        }
        self.open.is_empty()
    }
}
