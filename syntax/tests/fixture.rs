//! Expands small programs against made-up builtins, bundled libraries and files.

use segue_syntax::encoding::Decoded;
use segue_syntax::host::{FileLoader, NoHost};
use segue_syntax::source::{FileKind, SourceFile};
use segue_syntax::{Config, Form, Frontend};
use std::io;
use std::path::Path;
use std::sync::Arc;

const BUILTINS: &str = "car cons list append vector vector-ref list->vector eqv? call-with-values \
    %make-record-type %record %record? %record-ref %record-set! %parameterize %guard %delay %syntax";

const BUNDLED: &[(&str, &str)] = &[
    ("segue.sld", "(define-library (segue) (re-export (segue builtins) (base) (extra)))"),
    (
        "base.sld",
        "(define-library (base) (export define quote lambda second) (import (segue builtins))
           (begin (define (second x) (car x))))",
    ),
    (
        "extra.sld",
        "(define-library (extra) (export twice third) (import (segue builtins) (base))
           (begin
             (define (third x) (second x))
             (define-syntax twice (syntax-rules () ((_ e) (let ((v e)) (list v v)))))))",
    ),
];

pub type Files = &'static [(&'static str, &'static str)];

struct Memory(Files);

impl FileLoader for Memory {
    fn load(&self, path: &Path) -> io::Result<Decoded> {
        let file = self.0.iter().find(|file| Path::new(file.0) == path);
        file.map(|file| file.1.to_string().into()).ok_or(io::ErrorKind::NotFound.into())
    }
}

pub fn frontend(files: Files) -> Frontend {
    Frontend::new(Config {
        builtins: BUILTINS.split(' ').map(|name| (name, "base")).collect(),
        bundled: BUNDLED,
        features: vec!["segue"],
        loader: Arc::new(Memory(files)),
        ..Config::default()
    })
}

pub fn forms(frontend: &mut Frontend, text: &str) -> Vec<Form> {
    let mut program = frontend.open_text(SourceFile::new("main.scm", FileKind::Disk, text), None);
    std::iter::from_fn(|| frontend.next_form(&mut program, &mut NoHost)).collect()
}

/// Every unit in core Scheme, and each diagnostic as `code at «text»: message`.
pub fn expand(files: Files, text: &str) -> (String, Vec<String>) {
    let mut frontend = frontend(files);
    let forms = forms(&mut frontend, text);
    let units = forms.iter().flat_map(Form::units);
    let units: Vec<_> = units.map(|unit| frontend.expansion(unit, unit.root).to_string()).collect();
    let errors = forms.iter().flat_map(|form| &form.diagnostics);
    let errors = errors
        .map(|it| format!("{} at «{}»: {}", it.code, frontend.sources().text(it.span), it.message));
    (units.join(" "), errors.collect())
}

#[track_caller]
pub fn check_with(files: Files, text: &str, expected: &str) {
    assert_eq!(expand(files, text), (expected.into(), vec![]));
}

#[track_caller]
pub fn check(text: &str, expected: &str) {
    check_with(&[], text, expected);
}

#[track_caller]
pub fn check_error_with(files: Files, text: &str, error: &str) {
    assert_eq!(expand(files, text).1, [error]);
}

#[track_caller]
pub fn check_error(text: &str, error: &str) {
    check_error_with(&[], text, error);
}
