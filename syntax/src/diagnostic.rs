//! What is wrong with a program, and where.

use crate::source::Span;

/// The label of the related place in a macro's template. Tools find that place by it.
pub const IN_MACRO: &str = "in this part of the macro";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Hint,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The name that `segue check` prints and a comment can silence, such as `syntax`.
    pub code: &'static str,
    pub message: String,
    pub span: Span,
    /// Other places that explain this one.
    pub related: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity: Severity::Error, code, message, span, related: Vec::new() }
    }

    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.related.push((span, message.into()));
        self
    }
}
