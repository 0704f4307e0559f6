//! Contexts: the source that waits for a value, with a hole where the value goes.
//!
//! This works on text alone, so a program that is running and one that is being typed agree.

use segue_syntax::read::lexer::{Lexer, Token, TokenKind};
use std::ops::Range;

const HOLE: &str = "□";
/// The most characters in a context.
const WIDTH: usize = 56;
/// Only this many lists around the hole could ever fit.
const DEEPEST: usize = WIDTH / 2;

/// The text at `outer` on one line, with `□` for the text at `hole`: `(+ 100 □)`.
///
/// `outer` is the enclosing procedure or top-level form, as a range of bytes. The forms that merely
/// pass on the value of the part with the hole, as `lambda` and the arms of `if` do, are left out.
/// What is still too long is abridged with `…`, the parts far from the hole first.
pub fn context_text(text: &str, outer: Range<usize>, hole: Range<usize>) -> String {
    let (Some(before), Some(after)) =
        (text.get(outer.start..hole.start), text.get(hole.end..outer.end))
    else {
        return HOLE.into();
    };
    let levels = levels(before, after);
    let mut levels = &levels[..];
    while let Some(passed) = passed_over(levels).filter(|&passed| passed < levels.len()) {
        levels = &levels[passed..];
    }
    for first in levels.len().saturating_sub(DEEPEST)..levels.len() {
        for detail in [Detail::Whole, Detail::Near, Detail::Heads, Detail::Least] {
            let shown = levels[first..].iter().rev().enumerate();
            let text = shown.fold(HOLE.to_owned(), |inner, (distance, level)| {
                level.around(&inner, detail.at(distance))
            });
            let text = if first > 0 { format!("… {text}") } else { text };
            if text.chars().count() <= WIDTH {
                return text;
            }
        }
    }
    format!("{}{HOLE}", if levels.is_empty() { "" } else { "… " })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Whole,
    /// `Whole` in the list that holds the hole, and `Heads` further out.
    Near,
    /// Each long part is cut to its first word.
    Heads,
    /// Only the first part is kept.
    Least,
}

impl Detail {
    fn at(self, distance: usize) -> Detail {
        match (self, distance) {
            (Detail::Near, 0) => Detail::Whole,
            (Detail::Near, _) => Detail::Heads,
            _ => self,
        }
    }
}

/// One of the lists around the hole: its brackets, and its other parts on one line each.
#[derive(Default)]
struct Level {
    open: String,
    before: Vec<String>,
    /// What is written against the part with the hole, such as a comma.
    prefix: String,
    after: Vec<String>,
    close: String,
}

impl Level {
    fn around(&self, inner: &str, detail: Detail) -> String {
        let shown = |parts: &[String], kept: usize| -> Vec<String> {
            match detail {
                Detail::Whole | Detail::Near => parts.to_vec(),
                Detail::Heads => parts.iter().map(|part| head(part)).collect(),
                Detail::Least => {
                    let rest = (parts.len() > kept).then(|| "…".into());
                    parts.iter().take(kept).map(|part| head(part)).chain(rest).collect()
                }
            }
        };
        let mut parts = shown(&self.before, 1);
        parts.push(format!("{}{inner}", self.prefix));
        parts.extend(shown(&self.after, 0));
        format!("{}{}{}", self.open, parts.join(" "), self.close)
    }
}

fn head(part: &str) -> String {
    const SHORT: usize = 16;
    if part.chars().count() <= SHORT {
        return part.into();
    }
    let word = part.split(' ').next().unwrap_or(part);
    match word.strip_prefix('(') {
        Some(name) if !name.starts_with(['(', '[']) => format!("({name} …)"),
        Some(_) => "(…)".into(),
        None if word.len() == part.len() && !part.starts_with('"') => part.into(),
        None => "…".into(),
    }
}

/// How many of the outermost lists only hand on the value of the part with the hole.
fn passed_over(levels: &[Level]) -> Option<usize> {
    let level = levels.first()?;
    let (position, is_last) = (level.before.len(), level.after.is_empty());
    let clause = levels.get(1).filter(|clause| !clause.before.is_empty());
    match level.before.first()?.as_str() {
        "if" if position >= 2 => Some(1),
        "define" if is_last && level.before.get(1)?.starts_with(['(', '[']) => Some(1),
        "begin" | "and" | "or" | "reset" if is_last => Some(1),
        "lambda" | "λ" | "let" | "let*" | "letrec" | "letrec*" | "let-values" | "let*-values"
        | "let/cc" | "let/ec" | "when" | "unless" | "guard" | "parameterize" | "shift"
            if is_last && position >= 2 =>
        {
            Some(1)
        }
        "case" if position < 2 => None,
        "cond" | "case" | "case-lambda" => clause.map(|it| 1 + usize::from(it.after.is_empty())),
        _ => None,
    }
}

/// The lists that are open at the end of `before`, outermost first, completed from `after`.
fn levels(before: &str, after: &str) -> Vec<Level> {
    let mut parts = Parts::new();
    Lexer::new(before).for_each(|token| parts.push(token, before));
    let mut levels = parts.open.split_off(1);
    let mut tokens = Lexer::new(after);
    for level in levels.iter_mut().rev() {
        let mut parts = Parts::new();
        for token in tokens.by_ref() {
            if token.kind == TokenKind::Close && parts.open.len() == 1 {
                level.close = token.text(after).into();
                break;
            }
            parts.push(token, after);
        }
        level.after = parts.open.swap_remove(0).before;
    }
    levels
}

/// Gathers tokens into parts, dropping comments. The first level stands for the text as a whole.
struct Parts {
    open: Vec<Level>,
}

impl Parts {
    fn new() -> Parts {
        Parts { open: vec![Level::default()] }
    }

    fn push(&mut self, token: Token, source: &str) {
        let text = token.text(source);
        let part = match token.kind {
            TokenKind::LineComment | TokenKind::BlockComment => return,
            TokenKind::Open | TokenKind::OpenVector | TokenKind::OpenBytevector => {
                return self.open.push(Level { open: text.into(), ..Level::default() });
            }
            TokenKind::Abbreviation | TokenKind::Label | TokenKind::DatumComment => {
                return self.innermost().prefix.push_str(text);
            }
            TokenKind::Close if self.open.len() > 1 => {
                let list = self.open.pop().unwrap_or_default();
                format!("{}{}{text}", list.open, list.before.join(" "))
            }
            _ => text.replace(['\n', '\r'], " "),
        };
        let level = self.innermost();
        let prefix = std::mem::take(&mut level.prefix);
        // No more than this can be shown, and cutting here keeps the work linear.
        if !prefix.starts_with("#;") && level.before.len() <= WIDTH {
            level.before.push(prefix.chars().chain(part.chars()).take(WIDTH + 1).collect());
        }
    }

    fn innermost(&mut self) -> &mut Level {
        self.open.last_mut().expect("the first level is never closed")
    }
}

#[cfg(test)]
mod tests {
    use super::context_text;

    #[track_caller]
    fn check(marked: &str, expected: &str) {
        let (start, end) = (marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
        let text = marked.replace(['«', '»'], "");
        assert_eq!(context_text(&text, 0..text.len(), start..end), expected);
    }

    #[test]
    fn forms_that_only_pass_the_value_on_are_left_out() {
        check("(define (f n) (if (< n 2) n (+ «(f (- n 1))» (f (- n 2)))))", "(+ □ (f (- n 2)))");
        check("(lambda (x) (cond ((a) 1) (else (g) (h «(f)»))))", "(h □)");
        check("(define (f) «(g)» (h))", "(define (f) □ (h))");
        check("(define x (if «(g)» 1 2))", "(define x (if □ 1 2))");
        check("(cond ((a) 1) (else «(f)» 2))", "(else □ 2)");
        check("(case (car «(f)») ((1) 2))", "(case (car □) ((1) 2))");
        check("«(main)»", "□");
    }

    #[test]
    fn comments_and_line_ends_go() {
        check(
            "(list ; one\n #;(a b) \"c\nd\" #| e |# `[x ,«(f)»]\r\n 'y)",
            "(list \"c d\" `[x ,□] 'y)",
        );
    }

    #[test]
    fn what_is_far_from_the_hole_is_abridged_first() {
        check(
            "(append (map car (reverse the-first-list)) (cons «(f)» (cdr the-other-list)))",
            "(append (map …) (cons □ (cdr the-other-list)))",
        );
        check(&format!("(list {0} «(f)» {0})", "123 ".repeat(500)), "(list … □ …)");
    }

    #[test]
    fn deep_nesting_keeps_the_nearest_lists() {
        let deep = format!("{}«(f)»{}", "(reverse ".repeat(20_000), ")".repeat(20_000));
        check(&deep, "… (reverse (reverse (reverse (reverse (reverse □)))))");
    }
}
