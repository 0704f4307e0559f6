//! Names from other dialects that a program may use without having them, and what to say of each.

use crate::expand::Expander;
use crate::ir::{ExprId, ExprKind};
use crate::tree::Syntax;
use crate::{EnvId, Frontend};
use Advice::{Import, Instead};

/// A name that Segue lacks, or has only in a library that must be imported.
#[derive(Clone, Copy, Debug)]
pub struct Foreign {
    /// Whether it is syntax, so that its operands need not be expressions.
    pub is_syntax: bool,
    dialect: &'static str,
    advice: Advice,
}

#[derive(Clone, Copy, Debug)]
enum Advice {
    /// This bundled library exports the name.
    Import(&'static str),
    /// The nearest thing here, or why there is none.
    Instead(&'static str),
}

const SYNTAX: bool = true;
const PROCEDURE: bool = false;

const NO_SYSTEM_CALLS: &str = "Segue has files, the environment, clocks and Chez Scheme's `system`, and no other system calls";

const SEE_EXPANSION: &str = "an editor shows what a form expands into";

/// Each row has some names, what they are, their dialect, and the advice.
#[rustfmt::skip]
const NAMES: &[(&str, bool, &str, Advice)] = &[
    ("match match-lambda match-lambda* match-let match-let* match-letrec", SYNTAX, "Guile's", Import("ice-9 match")),
    ("let-optional let-optional* let-keywords let-keywords* define*-public", SYNTAX, "Guile's", Import("ice-9 optargs")),
    ("define-immutable-record-type set-field set-fields", SYNTAX, "Guile's", Import("srfi srfi-9 gnu")),
    ("define-exception-type", SYNTAX, "Guile's", Import("ice-9 exceptions")),
    ("define* lambda* case-lambda* define-public with-fluids false-if-exception", SYNTAX, "Guile's", Import("guile")),
    ("catch throw", PROCEDURE, "Guile's", Import("guile")),
    ("define-class define-generic define-method define-accessor", SYNTAX, "from GOOPS, Guile's object system", Instead("use `define-record-type` and procedures")),
    ("slot-ref slot-set! is-a? class-of make-generic", PROCEDURE, "from GOOPS, Guile's object system", Instead("use `define-record-type` and procedures")),
    ("system* primitive-fork waitpid execlp pipe dup2 kill getpid getcwd chdir mkdir rmdir opendir readdir stat rename-file copy-file setenv sigaction sleep usleep strftime localtime gmtime open-input-pipe open-output-pipe \
      execl fileno open-fdes close-fdes dup dup->fdes duplicate-port primitive-move->fdes port-for-each port-mode isatty? ttyname setsid \
      status:exit-val status:term-sig closedir lstat access? chmod symlink readlink tmpnam mkstemp! putenv getuid mktime \
      F_OK R_OK W_OK X_OK O_RDONLY O_WRONLY O_RDWR O_CREAT OPEN_READ OPEN_WRITE OPEN_BOTH WAIT_ANY *null-device*",
        PROCEDURE, "from Guile's POSIX interface", Instead(NO_SYSTEM_CALLS)),
    ("socket connect bind listen accept", PROCEDURE, "from Guile's sockets", Instead("Segue has no networking")),
    ("dynamic-link dynamic-func load-extension pointer->procedure", PROCEDURE, "from Guile's foreign function interface", Instead("Segue cannot call C")),
    ("read-hash-extend", PROCEDURE, "Guile's", Instead("Segue's reader cannot be extended")),
    ("make-array array-ref array-set! make-typed-array list->array", PROCEDURE, "from Guile's arrays", Instead("use vectors")),
    ("module-public-interface module-add! set-current-module", PROCEDURE, "Guile's", Instead("modules are fixed before they run, so use `use-modules` and `re-export`")),
    ("call-with-new-thread join-thread", PROCEDURE, "Guile's", Instead("import (segue threads) for green threads")),
    ("define-condition-type define-enumeration", SYNTAX, "R6RS's", Import("rnrs")),
    ("module meta define-record define-structure record-case trace-define trace-lambda trace-let", SYNTAX, "Chez Scheme's", Import("chezscheme")),
    ("foreign-procedure foreign-callable define-ftype ftype-ref ftype-set! make-ftype-pointer", SYNTAX, "from Chez Scheme's foreign function interface", Instead("Segue cannot call C")),
    ("load-shared-object foreign-alloc foreign-free foreign-ref foreign-set!", PROCEDURE, "from Chez Scheme's foreign function interface", Instead("Segue cannot call C")),
    ("vector->immutable-vector string->immutable-string bytevector->immutable-bytevector", PROCEDURE, "Chez Scheme's", Instead("every vector and string can be changed here, so make a copy")),
    ("current-directory cd directory-list delete-directory file-directory? file-regular? file-symbolic-link? file-modification-time process open-process-ports get-process-id",
        PROCEDURE, "Chez Scheme's", Instead(NO_SYSTEM_CALLS)),
    ("make-guardian weak-cons weak-pair? ephemeron-cons ephemeron-pair? bwp-object? bytes-allocated collections statistics collect-request-handler",
        PROCEDURE, "Chez Scheme's", Instead("a program cannot tell when Segue's collector runs, and `segue --stats` counts what it did")),
    ("compile-file compile-library compile-program compile-script compile-whole-program compile-imported-libraries fasl-read fasl-write visit revisit",
        PROCEDURE, "from Chez Scheme's compiler", Instead("Segue runs source, and has no compiled files")),
    ("inspect inspect/object debug debug-on-exception new-cafe condition-continuation", PROCEDURE, "from Chez Scheme's inspector", Instead("use `segue debug`")),
    ("expand sc-expand expand/optimize", PROCEDURE, "Chez Scheme's", Instead(SEE_EXPANSION)),
    ("macroexpand", PROCEDURE, "Guile's", Instead(SEE_EXPANSION)),
    ("extend-syntax", SYNTAX, "Chez Scheme's", Instead("use `syntax-rules`")),
    ("base-exception-handler default-exception-handler reset-handler exit-handler abort-handler", PROCEDURE, "Chez Scheme's", Instead("use `with-exception-handler` or `dynamic-wind` around the program")),
    ("with-mutex", SYNTAX, "Chez Scheme's", Instead("import (segue threads) for green threads")),
    ("fork-thread make-condition mutex-acquire mutex-release condition-wait condition-signal condition-broadcast", PROCEDURE, "Chez Scheme's", Instead("import (segue threads) for green threads")),
    ("cons-stream", SYNTAX, "SICP's", Import("segue")),
    ("stream-cons stream-lambda define-stream stream-let", SYNTAX, "SRFI 41's", Import("srfi 41")),
    ("list-ec do-ec vector-ec sum-ec", SYNTAX, "SRFI 42's", Import("srfi 42")),
    ("require", SYNTAX, "Racket's", Instead("use `import`")),
    ("provide", SYNTAX, "Racket's", Instead("use `define-library` and `export`")),
    ("struct define-struct", SYNTAX, "Racket's", Instead("use `define-record-type`")),
    ("for for* for/list for*/list for/fold for/sum for/vector", SYNTAX, "Racket's", Instead("use `do`, `for-each` or `map`, or import (srfi 42)")),
    ("with-handlers", SYNTAX, "Racket's", Instead("use `guard`")),
    ("match-define define/match", SYNTAX, "Racket's", Instead("use `match` from (ice-9 match)")),
    ("define/contract", SYNTAX, "Racket's", Instead("use `define` and `assert`")),
    ("syntax-parse define-syntax-parser", SYNTAX, "Racket's", Instead("use `syntax-case`")),
    ("displayln println", PROCEDURE, "Racket's", Instead("use `display` and `newline`")),
    ("foldl", PROCEDURE, "Racket's", Instead("use `fold`")),
    ("foldr", PROCEDURE, "Racket's", Instead("use `fold-right`")),
    ("empty null", PROCEDURE, "Racket's", Instead("use `'()`")),
    ("empty?", PROCEDURE, "Racket's", Instead("use `null?`")),
    ("build-list", PROCEDURE, "Racket's", Instead("use `list-tabulate`")),
    ("make-hash make-hasheq", PROCEDURE, "Racket's", Instead("use `make-hash-table`")),
    ("define-integrable", SYNTAX, "MIT Scheme's", Instead("use `define`")),
    ("named-lambda", SYNTAX, "MIT Scheme's", Instead("use `rec`")),
    ("er-macro-transformer ir-macro-transformer sc-macro-transformer rsc-macro-transformer", SYNTAX, "from the macro systems of MIT Scheme, CHICKEN and Chibi", Instead("use `syntax-case`")),
    ("use require-extension", SYNTAX, "CHICKEN's", Instead("use `import`")),
    ("handle-exceptions condition-case", SYNTAX, "CHICKEN's", Instead("use `guard`")),
    ("defun defvar defparameter", SYNTAX, "Common Lisp's", Instead("use `define`")),
    ("setq setf", SYNTAX, "Common Lisp's", Instead("use `set!`")),
    ("progn", SYNTAX, "Common Lisp's", Instead("use `begin`")),
    ("dolist dotimes", SYNTAX, "Common Lisp's", Instead("use `for-each` or `do`")),
];

impl Foreign {
    pub fn named(name: &str) -> Option<Foreign> {
        let row = NAMES.iter().find(|row| row.0.split(' ').any(|it| it == name));
        row.map(|&(_, is_syntax, dialect, advice)| Foreign { is_syntax, dialect, advice })
    }

    /// What follows "`name` is not defined: " in a message.
    pub fn explanation(self) -> String {
        match self.advice {
            Import(library) => format!("it is {}; import it from ({library})", self.dialect),
            Instead(advice) => format!("it is {}; {advice}", self.dialect),
        }
    }

    /// The bundled library that exports the name, if there is one.
    pub fn exporter(self) -> Option<&'static str> {
        if let Import(library) = self.advice { Some(library) } else { None }
    }

    /// What is known of the library `name`, such as `"oop goops"`, which Segue lacks.
    pub(crate) fn library(name: &str) -> Option<Foreign> {
        let (dialect, advice) = match name.split(' ').collect::<Vec<_>>()[..] {
            ["oop", "goops", ..] => {
                ("GOOPS, Guile's object system", "use `define-record-type` and procedures")
            }
            ["system", "foreign" | "foreign-library"] => {
                ("Guile's foreign function interface", "Segue cannot call C")
            }
            ["ice-9", "threads" | "futures"] => {
                ("Guile's", "import (segue threads) for green threads")
            }
            ["ice-9", "popen" | "ftw" | "posix" | "poll"] => {
                ("part of Guile's POSIX interface", NO_SYSTEM_CALLS)
            }
            ["web", "client" | "server", ..] => ("Guile's", "Segue has no networking"),
            ["ice-9", ..] => {
                ("Guile's", "Segue has only some of the `ice-9` modules, and not this one")
            }
            _ => return None,
        };
        Some(Foreign { is_syntax: false, dialect, advice: Instead(advice) })
    }
}

impl Frontend {
    /// A message about the first special form of another dialect that `env` uses and Segue has not
    /// bound there, if any. That form may have been meant to define the names that `env` lacks.
    pub(crate) fn missing_form(&self, env: EnvId) -> Option<String> {
        let undefined = self.env(env).own.iter().filter(|(_, id)| !self.global(**id).defined);
        let forms =
            undefined.filter_map(|(name, id)| Some((id.0, name, Foreign::named(name.as_str())?)));
        let (_, name, foreign) = forms.filter(|it| it.2.is_syntax).min_by_key(|it| it.0)?;
        Some(format!("`{name}` is not defined: {}", foreign.explanation()))
    }
}

impl Expander<'_> {
    /// Finishes `call`, whose `operator` is unbound so far. If the operator is another dialect's
    /// syntax, the error should name it rather than an operand. So one error about the operator
    /// replaces any diagnostics after the first `known`, and at run time the operator is evaluated
    /// first. The operands stay, because the program may yet define a procedure of that name.
    pub(crate) fn unbound_call(
        &mut self,
        call: ExprId,
        operator: &Syntax,
        top: EnvId,
        known: usize,
    ) -> ExprId {
        let Some(name) = operator.identifier().map(|it| &it.name) else { return call };
        if self.is_defined_later(name, top) {
            return call;
        }
        let Some(foreign) = Foreign::named(name.as_str()).filter(|it| it.is_syntax) else {
            return call;
        };
        if self.diagnostics.len() > known {
            self.diagnostics.truncate(known);
            let message = format!("`{name}` is not defined: {}", foreign.explanation());
            self.report("unbound", operator.place, message);
            self.frontend.mark_open(top);
            return call;
        }
        let variable = ExprKind::Global(self.frontend.own_global(top, name));
        let check = self.emit(variable, operator.place);
        self.sequence(vec![check, call], operator.place.as_synthetic())
    }
}
