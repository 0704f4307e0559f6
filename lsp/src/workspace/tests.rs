//! What is expanded again after a change, and what is not.

use crate::fixture::{Fixture, path};
use std::rc::Rc;

const DIAMOND: &str = ";;- main.scm\n(import (left) (right)) (f 1)
;;- left.sld\n(define-library (left) (export f) (import (base)))
;;- right.sld\n(define-library (right) (export f) (import (base)))
;;- base.sld\n(define-library (base) (export f) (import (scheme base)) (begin (define (f x) x)))
;;- other.scm\n1";

fn codes(fixture: &mut Fixture) -> Vec<&'static str> {
    let main = fixture.workspace.analyse(&path("main.scm")).unwrap();
    main.view().findings().map(|it| it.diagnostic.code).collect()
}

#[test]
fn an_edit_expands_no_library_again() {
    let mut fixture = Fixture::new(DIAMOND);
    fixture.workspace.set_text(&path("main.scm"), Some("(import (left) (right)) (f 2)".into()));
    let main = fixture.workspace.analyse(&path("main.scm")).unwrap();
    assert_eq!((main.analysis.index.libraries.len(), main.view().findings().count()), (0, 0));
    fixture.workspace.set_text(&path("other.scm"), Some("2".into()));
    assert!(Rc::ptr_eq(
        &main.analysis,
        &fixture.workspace.analyse(&path("main.scm")).unwrap().analysis
    ));
}

#[test]
fn outdated_libraries_do_not_pile_up() {
    let mut fixture = Fixture::new(DIAMOND);
    let mut most_files = 0;
    for edit in 0..400 {
        let (parameter, expected) =
            if edit % 2 == 0 { ("", &["arity"][..]) } else { ("x", &[][..]) };
        let base = format!(
            "(define-library (base) (export f) (import (scheme base)) (begin (define (f {parameter}) 1)))"
        );
        fixture.workspace.set_text(&path("base.sld"), Some(base.into()));
        assert_eq!(codes(&mut fixture), expected);
        most_files =
            most_files.max(fixture.workspace.libraries.world.frontend.sources().iter().count());
    }
    assert!(most_files < 800, "{most_files} files were kept");
}
