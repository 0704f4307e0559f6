//! `pretty-print`: the text of `write`, with line breaks in place of some of its spaces.

use super::{Piece, Printer, Settings, Style, check_room};
use crate::library::condition::Result;
use crate::memory::value::Value;
use crate::stack::Memory;

/// A list that starts with less of its line left than this is not broken, or deep data would be
/// mostly indentation.
const MIN_ROOM_TO_BREAK: usize = 15;
/// The operands of a longer operator go below it rather than beside it.
const LONGEST_HANGING_OPERATOR: usize = 14;

/// One piece of the flat text.
struct Token {
    piece: Piece,
    /// Its end, in bytes.
    end: usize,
    /// In characters: for an opening, of its whole list; for a gap, of the element after it.
    width: usize,
    /// For an opening, whether its list holds another.
    nests: bool,
}

/// How the elements of one open list are placed.
struct Layout {
    /// How many more gaps stay on the first line, whatever follows them.
    hanging: usize,
    indent: usize,
    /// Whether elements share a line while they fit, rather than take one each.
    fills: bool,
}

pub(crate) fn pretty(memory: Memory, settings: &Settings, value: Value) -> Result<String> {
    let (flat, tokens) = measure(memory, settings.printer(value, Style::Write)?)?;
    let last_breaking_column = settings.line_width.saturating_sub(MIN_ROOM_TO_BREAK);
    let mut out = String::new();
    let (mut start, mut column) = (0, 0);
    // `None` is a list that stays on one line.
    let mut open: Vec<Option<Layout>> = Vec::new();
    for token in &tokens {
        let text = &flat[start..token.end];
        start = token.end;
        let after = column + text.chars().count();
        let overflows = column + token.width >= settings.line_width;
        match (token.piece, open.last_mut()) {
            (Piece::Open, _) => {
                let breaks = overflows && column <= last_breaking_column;
                let inside = if text.ends_with('(') { &flat[start..] } else { "" };
                open.push(breaks.then(|| layout(inside, after, token.nests)));
            }
            (Piece::Close, _) => _ = open.pop(),
            (Piece::Gap, Some(Some(layout))) if layout.hanging > 0 => layout.hanging -= 1,
            (Piece::Gap, Some(Some(layout))) if overflows || !layout.fills => {
                out.push('\n');
                out.extend(std::iter::repeat_n(' ', layout.indent));
                column = layout.indent;
                continue;
            }
            _ => {}
        }
        out += text;
        column = after;
    }
    Ok(out)
}

fn measure(memory: Memory, printer: Printer) -> Result<(String, Vec<Token>)> {
    let mut printer = Printer { abbreviates: true, ..printer };
    let (mut flat, mut tokens) = (String::new(), Vec::<Token>::new());
    // The openings and gaps whose widths are still being counted, with where each began.
    let mut counting: Vec<(usize, usize)> = Vec::new();
    let (mut start, mut chars) = (0, 0);
    while let Some(piece) = printer.step(memory, &mut flat) {
        check_room(memory, flat.len() + tokens.len() * size_of::<Token>())?;
        let before = chars;
        chars += flat[start..].chars().count();
        start = flat.len();
        if matches!(piece, Piece::Gap | Piece::Close)
            && let Some((gap, began)) = counting.pop_if(|top| tokens[top.0].piece == Piece::Gap)
        {
            tokens[gap].width = before - began - 1;
        }
        match piece {
            Piece::Open => {
                let parent = counting.iter().rev().find(|it| tokens[it.0].piece == Piece::Open);
                if let Some(&(parent, _)) = parent {
                    tokens[parent].nests = true;
                }
                counting.push((tokens.len(), before));
            }
            Piece::Gap => counting.push((tokens.len(), before)),
            Piece::Close => {
                let (opening, began) = counting.pop().expect("every list was opened");
                tokens[opening].width = chars - began - 1;
            }
            Piece::Text => {}
        }
        tokens.push(Token { piece, end: flat.len(), width: 0, nests: false });
    }
    Ok((flat, tokens))
}

/// The layout of a list whose text goes on as `inside` from `column`.
fn layout(inside: &str, column: usize, nests: bool) -> Layout {
    let (operator, operands) = inside.split_once([' ', '(', ')']).unwrap_or((inside, ""));
    let is_symbol = operator.starts_with(|c: char| !c.is_ascii_digit() && !"#\"'`,".contains(c));
    let hanging = match operator {
        "begin" | "case-lambda" => 0,
        "let" if !operands.starts_with('(') => 2,
        "do" | "syntax-case" => 2,
        "lambda" | "case" | "when" | "unless" | "guard" | "parameterize" | "syntax-rules" => 1,
        "let" | "let*" | "letrec" | "letrec*" | "let-values" | "let*-values" | "let-syntax" => 1,
        "define" | "define-syntax" | "define-values" | "define-record-type" => 1,
        _ if !is_symbol || !nests => return Layout { hanging: 0, indent: column, fills: !nests },
        _ if operator.chars().count() > LONGEST_HANGING_OPERATOR => 0,
        _ => {
            let indent = column + operator.chars().count() + 1;
            return Layout { hanging: 1, indent, fills: false };
        }
    };
    Layout { hanging, indent: column + 1, fills: false }
}
