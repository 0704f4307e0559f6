//! Which forms have a body, and how many operands come before it.

use crate::tree::Tree;
use rustc_hash::FxHashMap;

/// The text's own macros with a body, and the count of operands before it.
pub(super) struct Rules<'a>(FxHashMap<&'a str, usize>);

impl<'a> Rules<'a> {
    /// A macro has a body if its first pattern names one, as `(_ test body ...)` does.
    pub fn of(text: &'a str) -> Rules<'a> {
        let tree = Tree::new(text);
        let mut own = FxHashMap::default();
        for form in 0..tree.items.len() {
            if let Some((name, pattern)) = macro_pattern(&tree, form) {
                let operands = tree.children(Some(pattern)).skip(1).map(|it| tree.text_of(it));
                let body = operands.filter(|&it| it != ".").position(|it| it.starts_with("body"));
                own.extend(body.map(|leading| (name, leading)));
            }
        }
        Rules(own)
    }

    /// How many operands of the form `head` stand before its body, if it has one.
    pub fn leading_operands(&self, head: &str) -> Option<usize> {
        Some(match head {
            "begin" | "case-lambda" | "cond-expand" | "delay" | "delay-force" | "lazy"
            | "prompt" | "reset" | "dynamic-wind" | "call-with-values" => 0,
            "call-with-current-continuation"
            | "call-with-escape-continuation"
            | "call-with-output-string"
            | "with-output-to-string"
            | "with-exception-handler"
            | "with-continuation-barrier" => return None,
            "lambda"
            | "λ"
            | "let"
            | "let*"
            | "letrec"
            | "letrec*"
            | "let-values"
            | "let*-values"
            | "let-syntax"
            | "letrec-syntax"
            | "fluid-let"
            | "and-let*"
            | "let/cc"
            | "let/ec"
            | "let/1cc"
            | "when"
            | "unless"
            | "while"
            | "case"
            | "guard"
            | "parameterize"
            | "syntax-rules"
            | "shift"
            | "control"
            | "library"
            | "handle"
            | "match"
            | "rec"
            | "test-group"
            | "test-group-with-cleanup"
            | "dotimes"
            | "dolist" => 1,
            "do" | "receive" | "syntax-case" => 2,
            _ if self.0.contains_key(head) => self.0[head],
            _ if ["define", "defmacro"].iter().any(|it| head.starts_with(it)) => DEFINITION,
            _ if ["with-", "call-with-"].iter().any(|it| head.starts_with(it)) => 1,
            _ => return None,
        })
    }
}

/// Stands for the count of a definition, all of whose lines are indented as a body.
pub(super) const DEFINITION: usize = usize::MAX;

fn macro_pattern<'a>(tree: &Tree<'a>, form: usize) -> Option<(&'a str, usize)> {
    let operand = |list, position| tree.children(Some(list)).nth(position);
    match tree.head(form)? {
        "define-syntax-rule" | "define-macro" => {
            let pattern = operand(form, 1)?;
            Some((tree.head(pattern)?, pattern))
        }
        "define-syntax" => {
            let rules = operand(form, 2).filter(|&it| tree.head(it) == Some("syntax-rules"))?;
            Some((tree.text_of(operand(form, 1)?), operand(operand(rules, 2)?, 0)?))
        }
        _ => None,
    }
}
