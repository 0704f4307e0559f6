//! Folding and widening a selection, which follow the brackets and need no analysis.

use crate::tree::{Tree, start_if_first};
use segue_syntax::read::lexer::{Lexer, TokenKind};
use std::ops::Range;

/// How many steps a selection can be widened by.
const WIDENINGS: usize = 60;

/// Each list and each run of comments, in order, with whether it is a comment.
pub(crate) fn foldable(text: &str) -> Vec<(Range<u32>, bool)> {
    let mut comments: Vec<Range<u32>> = Vec::new();
    for token in Lexer::new(text) {
        if !matches!(token.kind, TokenKind::LineComment | TokenKind::BlockComment) {
            continue;
        }
        let Some(line) = start_if_first(text, token.start) else { continue };
        let follows = |last: &&mut Range<u32>| {
            matches!(text.get(last.end as usize..line), Some("\n" | "\r\n" | "\r"))
        };
        match comments.last_mut().filter(follows) {
            Some(last) => last.end = token.end as u32,
            None => comments.push(token.start as u32..token.end as u32),
        }
    }
    let tree = Tree::new(text);
    let lists = (0..tree.items.len()).filter(|&item| tree.is_list(item));
    let lists = lists.map(|list| (tree.items[list].range.clone(), false));
    let mut all: Vec<_> = lists.chain(comments.into_iter().map(|it| (it, true))).collect();
    all.sort_by_key(|it| it.0.start);
    all
}

/// The data around `offset`, innermost first.
pub(crate) fn widenings(tree: &Tree, offset: u32) -> Vec<Range<u32>> {
    tree.around(offset).take(WIDENINGS).map(|item| tree.items[item].range.clone()).collect()
}
