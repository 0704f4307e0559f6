//! Large programs expand, and endless ones are refused.

use crate::fixture::{check_error, expand};

const TOO_LARGE: &str = "this expansion is too large: does a macro expand for ever?";

#[test]
fn long_and_deep_forms_expand() {
    let clauses = format!("(cond {})", "(a 1)".repeat(10_000));
    let bindings: String = (0..10_000).map(|n| format!("(x{n} (car x{}))", n / 2)).collect();
    let deep = format!("{}1{}", "(f ".repeat(9_999), ")".repeat(9_999));
    for text in [clauses, format!("(let* ({bindings}) 1)"), deep] {
        assert_eq!(expand(&[], &text).1, [""; 0]);
    }
}

#[test]
fn a_macro_that_grows_wider_is_refused() {
    let text = "(define-syntax m (syntax-rules () ((_ a ...) (m a ... a ...)))) (m 1)";
    check_error(text, &format!("syntax at «(m 1)»: {TOO_LARGE}"));
}

#[test]
fn a_macro_that_grows_its_operand_is_refused() {
    let text = "(define-syntax m (syntax-rules () ((_ a) (m (a a))))) (m 1)";
    check_error(text, &format!("syntax at «(m 1)»: {TOO_LARGE}"));
}

#[test]
fn a_macro_that_grows_deeper_is_refused() {
    check_error(
        "(define-syntax m (syntax-rules () ((_) (let ((a 1)) (m))))) (m)",
        "syntax at «(m)»: this expansion nests more than 25000 deep: does a macro expand for ever?",
    );
}
