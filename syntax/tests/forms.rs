//! Core and derived forms.

use crate::fixture::{check, check_error, expand, forms, frontend};
use segue_syntax::ir::ExprKind;

#[test]
fn procedures() {
    check("(define ((f a) . b) a)", "(define f (lambda (a) (lambda b a)))");
    check("(case-lambda ((a) a) ((b . c) c))", "(case-lambda ((a) a) ((b . c) c))");
    check_error("(lambda (a a) a)", "duplicate at «a»: `a` is bound twice");
    check_error("(lambda (1) 1)", "syntax at «1»: expected a name, found `1`");
    check_error("(lambda (a))", "syntax at «(lambda (a))»: this form needs a body");
}

#[test]
fn bodies_mix_definitions_and_expressions() {
    check(
        "(lambda () (define (a) b) (f) (begin (define b 1)) (a) b)",
        "(lambda () (letrec* ((a (lambda () b)) (effect (f)) (b 1)) (begin (a) b)))",
    );
    check_error(
        "(let () (define a 1))",
        "syntax at «(let () (define a 1))»: this form needs an expression after its definitions",
    );
    check_error(
        "(if a (define b 1))",
        "syntax at «(define b 1)»: `define` belongs at the top level or in a body, not in an expression",
    );
}

#[test]
fn the_let_family() {
    check("(let ((a a)) a)", "(let ((a.1 a)) a.1)");
    check("(let* ((a 1) (a a)) a)", "(let* ((a 1) (a.1 a)) a.1)");
    check("(let f ((a f)) (f a))", "((letrec* ((f.1 (lambda (a) (f.1 a)))) f.1) f)");
    check(
        "(let-values (((a . b) (f))) a)",
        "(call-with-values (lambda () (f)) (lambda (a . b) a))",
    );
    check(
        "(do ((i 0 (f i)) (j 1)) (i j) (g))",
        "((letrec* ((do (lambda (i j) (if i j (begin (g) (do (f i) j)))))) do) 0 1)",
    );
    check_error(
        "(let (a 1) a)",
        "syntax at «(a 1)»: bindings need a list around them: write `((a 1))`",
    );
    check_error(
        "(let ((a)) 1)",
        "syntax at «(a)»: expected a binding such as `(name value)`, found `(a)`",
    );
}

#[test]
fn several_values_are_defined_without_assignment() {
    check(
        "(define-values (a . b) (f))",
        "(let ((values (call-with-values (lambda () (f)) (lambda (value . value.1) (vector value value.1))))) \
         (begin (define a (vector-ref values 0)) (define b (vector-ref values 1))))",
    );
}

#[test]
fn conditionals() {
    check(
        "(cond (a => f) (b 1 2) (else 3))",
        "(let ((test a)) (if test (f test) (if b (begin 1 2) 3)))",
    );
    check("(let ((else #f)) (cond (else 1)))", "(let ((else #f)) (if else 1 (void)))");
    check("(and a (or) (or b c))", "(if a (if #f (let ((test b)) (if test test c)) #f) #f)");
    check(
        "(case a ((1 2) b) (else => f))",
        "(let ((key a)) (if (if (eqv? key 1) #t (eqv? key 2)) b (f key)))",
    );
    check_error("(cond (else 1) (a 2))", "syntax at «(else 1)»: the `else` clause must come last");
    check_error(
        "(if)",
        "syntax at «(if)»: malformed `if`: expected (if test consequent [alternative])",
    );
    check_error("#0=(f . #0#)", "syntax at «(f . #0#)»: a call cannot have a dot in it");
    check_error("(f if)", "syntax at «if»: `if` is syntax, not a value");
}

#[test]
fn quasiquote_keeps_constant_parts_whole() {
    check("`((a b) ,c ,@d . e)", "(append (list (quote (a b)) c) d (quote e))");
    check("`(1 . ,a) `#(,a)", "(cons 1 a) (list->vector (list a))");
    check("``,,a", "(list (quote quasiquote) (list (quote unquote) a))");
}

#[test]
fn guard_separates_tests_from_results() {
    check("(guard (e (a 1)) 2)", "(%guard (lambda () 2) (lambda (e) (if a (lambda () 1) #f)))");
}

#[test]
fn records_in_both_shapes() {
    check(
        "(define-record-type t (t b) #f (a) (b get))",
        "(begin (define t (%make-record-type (quote t) (quote (a b)))) (define t (lambda (b) (%record t #f b))) \
         (define get (lambda (t.1) (%record-ref t.1 t 1 (quote get)))))",
    );
    let r6rs = expand(&[], "(define-record-type p (fields x (mutable y)))").0;
    for name in ["make-p", "p?", "p-x", "p-y", "p-y-set!"] {
        assert!(r6rs.contains(&format!("(define {name} (lambda")), "{name} in {r6rs}");
    }
    check_error(
        "(define-record-type t (m z) t? (a get))",
        "syntax at «z»: `z` is not a field of `t`",
    );
}

#[test]
fn a_top_level_begin_is_one_unit() {
    check("(begin (define-syntax m (syntax-rules () ((_) 1))) (m) 2)", "(begin 1 2)");
}

#[test]
fn a_top_level_may_take_any_imported_name() {
    check("(define if 1) (if 2)", "(define if 1) (if 2)");
    check("(set! guard 1) guard", "(define guard 1) guard");
    let mut frontend = frontend(&[]);
    let forms = forms(&mut frontend, "car (define car car)");
    let [before, definition] = [0, 1].map(|form| &forms[form].unit.as_ref().unwrap().exprs[..]);
    let ExprKind::Imported { library, own } = before[0].kind else { panic!("{before:?}") };
    assert_eq!(frontend.global(own).shadows, Some(library));
    assert!(matches!(definition[0].kind, ExprKind::Global(it) if it == own));
    assert!(matches!(definition[1].kind, ExprKind::Define(it, _) if it == own));
}

#[test]
fn a_procedure_defined_later_hides_an_imported_macro() {
    let units = expand(&[], "(define (f) (twice 1)) (define (twice x) x)").0;
    assert!(units.contains("(define f (lambda () (twice 1)))"), "{units}");
}

#[test]
fn a_reader_error_is_not_reported_again_as_a_bad_form() {
    check_error("(if #\\nope)", "syntax at «#\\nope»: there is no character named `#\\nope`");
}
