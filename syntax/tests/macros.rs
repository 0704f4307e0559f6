//! Hygiene, `syntax-rules` and macro errors.

use crate::fixture::{check, check_error, forms, frontend};

/// Checks `uses` of a macro `m` with these rules.
#[track_caller]
fn check_rules(rules: &str, uses: &str, expected: &str) {
    check(&format!("(define-syntax m (syntax-rules {rules})) {uses}"), expected);
}

#[test]
fn a_macros_names_and_its_users_stay_apart() {
    check_rules(
        "() ((_ e) (let ((t 1)) e))",
        "(let ((t 2) (let 3)) (m t))",
        "(let ((t 2) (let 3)) (let ((t.1 1)) t))",
    );
    check(
        "(let ((x 1)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 2)) (m))))",
        "(let ((x 1)) (let ((x.1 2)) x))",
    );
}

#[test]
fn patterns() {
    check_rules(
        "() ((_ a (b c) ... d . e) '(a (b ...) (c ...) d e))",
        "(m 1 (2 3) (4 5) 6 . 7)",
        "(quote (1 (2 4) (3 5) 6 7))",
    );
    check_rules(
        "() ((_ #(a ...) _ 1) '(a ...)) ((_ . r) 'r)",
        "(m #(x) 0 1) (m 2)",
        "(quote (x)) (quote (2))",
    );
    check_rules("(in) ((_ in) 1) ((_ x) 2)", "(m in) (let ((in 0)) (m in))", "1 (let ((in 0)) 2)");
    check_rules("(_) ((_ _) 1) ((_ x) 2)", "(m _) (m a)", "1 2");
}

#[test]
fn templates() {
    check_rules(
        "() ((_ (a b ...) ...) '(a ... b ... ...))",
        "(m (1 2 3) (4 5))",
        "(quote (1 4 2 3 5))",
    );
    check_rules(
        "() ((_ (a ...) b ...) '((a b ...) ...))",
        "(m (1 2) 3 4)",
        "(quote ((1 3 4) (2 3 4)))",
    );
}

#[test]
fn ellipses_can_be_escaped_or_renamed() {
    check_rules("() ((_ a) '(a (... ...)))", "(m 1)", "(quote (1 ...))");
    check_rules("::: () ((_ a :::) '(a ::: ...))", "(m 1 2)", "(quote (1 2 ...))");
}

#[test]
fn a_template_may_define_macros_and_hidden_globals() {
    let text = "(define-syntax m (syntax-rules () ((_ n) (begin (define v 1) (define-syntax n (syntax-rules () ((_) v)))))))
                (m get) (get) v";
    let mut frontend = frontend(&[]);
    let kinds: Vec<_> = forms(&mut frontend, text)
        .iter()
        .flat_map(|form| &form.unit)
        .map(|unit| format!("{:?}", unit[unit.root].kind))
        .collect();
    assert!(kinds[0].starts_with(&kinds[1].replace("Global(G", "Define(G").replace("))", ")")));
    assert_ne!(kinds[1], kinds[2]);
}

#[test]
fn let_syntax_splices_only_where_r7rs_would_refuse() {
    check("(lambda () (let-syntax () (define x 1)) x)", "(lambda () (letrec* ((x 1)) x))");
    check(
        "(lambda () (let-syntax () (define x 1) 2) x)",
        "(lambda () (begin (letrec* ((x.1 1)) 2) x))",
    );
    check(
        "(let-syntax ((a (syntax-rules () ((_) 1)))) (define-syntax b (syntax-rules () ((_) (a))))) (b)",
        "1",
    );
}

#[test]
fn identifier_syntax() {
    check(
        "(define-syntax m (identifier-syntax (_ (get)) ((set! _ v) (put v)))) m (m 1) (set! m 2)",
        "(get) ((get) 1) (put 2)",
    );
}

#[test]
fn errors_point_at_the_use() {
    let define =
        "(define-syntax m (syntax-rules () ((_ a) (if)) ((_ a b) (syntax-error \"no\" a))))";
    check_error(
        &format!("{define} (m 1)"),
        "syntax at «(m 1)»: malformed `if`: expected (if test consequent [alternative])",
    );
    check_error(&format!("{define} (m 1 2)"), "syntax at «(m 1 2)»: no 1");
    check_error(
        &format!("{define} (m)"),
        "syntax at «(m)»: malformed `m`: expected (m a) or (m a b)",
    );
}

#[test]
fn a_bad_definition_is_reported_once() {
    check_error(
        "(define-syntax m (syntax-rules () ((_ a ...) a))) (m 1)",
        "syntax at «a»: `a` needs as many ellipses after it as in its pattern",
    );
    check_error(
        "(define-syntax m (syntax-rules () ((_ a) (a ...))))",
        "syntax at «a»: `a` has no pattern variable for this ellipsis to repeat",
    );
}

#[test]
fn a_bundled_macro_shows_only_the_users_form() {
    let mut frontend = frontend(&[]);
    let unit = forms(&mut frontend, "(twice 1)").remove(0).unit.unwrap();
    let shown = unit.exprs.iter().filter(|expr| !expr.synthetic);
    let shown: Vec<_> = shown.map(|expr| frontend.sources().text(expr.span)).collect();
    assert_eq!(shown, ["1", "(twice 1)"]);
    assert!(unit.locals[0].synthetic);
}
