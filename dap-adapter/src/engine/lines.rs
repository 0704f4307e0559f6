//! From a line of a file to the instructions at which a breakpoint there stops.

use super::range::identity;
use super::sites::{BreakpointSite, Guard};
use super::{Engine, SourceRange, Trigger};
use rustc_hash::FxHashSet;
use segue_syntax::host::NoHost;
use segue_syntax::index::Target;
use segue_syntax::ir::ExprKind;
use segue_syntax::read::lexer::{Lexer, TokenKind};
use segue_syntax::source::{FileKind, LineColumn, SourceFile};
use segue_syntax::{Form, Frontend, Name, Program, encoding};
use segue_vm::Machine;
use segue_vm::dwarf::Statement;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a line breakpoint looks for code.
pub(super) struct LineSearch {
    pub file: PathBuf,
    /// The first token from the place that was asked for on.
    pub from: LineColumn,
    pub has_column: bool,
    /// Whether it may not pass on to a later line. A macro's template gets its code late, and so
    /// does a form that an editor has yet to send.
    is_fixed: bool,
    /// Whether the text that the program has for the file ends before the line.
    pub is_past_end: bool,
    /// The earliest place with code so far.
    pub best: Option<LineColumn>,
}

impl LineSearch {
    fn new(file: &SourceFile, line: u32, column: Option<u32>) -> Option<LineSearch> {
        use TokenKind::*;
        let wanted = LineColumn { line, column: column.unwrap_or(1) };
        let line_start = *file.line_starts().get(line.max(1) as usize - 1)? as usize;
        let (mut depth, mut macro_depth) = (0usize, None);
        for token in Lexer::new(file.text()) {
            let is_code = !matches!(token.kind, Close | LineComment | BlockComment | Directive);
            let from = (is_code && token.start >= line_start).then_some(token.start as u32);
            if let Some(from) = from.map(|it| file.line_column(it)).filter(|&from| from >= wanted) {
                let (has_column, is_fixed) = (column.is_some(), macro_depth.is_some());
                let file = identity(file.path());
                return Some(LineSearch {
                    file,
                    from,
                    has_column,
                    is_fixed,
                    is_past_end: false,
                    best: None,
                });
            }
            match token.kind {
                Open | OpenVector | OpenBytevector => depth += 1,
                Close => {
                    depth = depth.saturating_sub(1);
                    macro_depth = macro_depth.filter(|&opened| opened <= depth);
                }
                Symbol if ["syntax-rules", "syntax-case"].contains(&token.text(file.text())) => {
                    macro_depth = macro_depth.or(Some(depth));
                }
                _ => {}
            }
        }
        None
    }

    /// Takes in the statements of new code, which come a procedure at a time.
    pub fn extend(
        &mut self,
        machine: &Machine,
        statements: &[Statement],
        sites: &mut Vec<BreakpointSite>,
    ) {
        let at = |it: &Statement| match machine.is_outdated(it.position.file) {
            false => LineColumn { line: it.position.line, column: it.position.column },
            true => {
                let moved =
                    SourceRange::of_statement(machine, *it).filter(|range| !range.is_outdated);
                moved.map_or(LineColumn { line: 0, column: 0 }, |range| range.position())
            }
        };
        let (from, is_fixed, has_column) = (self.from, self.is_fixed, self.has_column);
        let fits = |it: &&Statement| at(it) >= from && (!is_fixed || at(it).line == from.line);
        let Some(first) = statements.iter().filter(fits).map(at).min() else { return };
        let rank = |it: LineColumn| (it.line, if has_column { it.column } else { 0 });
        match self.best.map(|best| rank(first).cmp(&rank(best))) {
            Some(std::cmp::Ordering::Greater) => return,
            Some(std::cmp::Ordering::Equal) => {}
            _ => {
                self.best = Some(first);
                sites.clear();
            }
        }
        let owner = |it: &Statement| machine.procedure_at(it.address).map(|it| it.span);
        let start = |it: &Statement| machine.procedure_at(it.address).map(|it| it.code.start);
        let on_line = statements.iter().filter(fits).filter(|it| rank(at(it)) == rank(first));
        let on_line: Vec<Statement> = on_line.copied().collect();
        let mut chosen: Vec<&Statement> = Vec::new();
        for procedure in on_line.chunk_by(|a, b| start(a) == start(b)) {
            let leftmost = procedure.iter().map(at).min();
            chosen.extend(procedure.iter().filter(|it| Some(at(it)) == leftmost));
        }
        chosen.dedup_by_key(|it| it.address);
        // A definition on one line means its body, and not the making of the procedure.
        let makes_another = |it: &Statement| {
            let is_made_here = |other: &&Statement| {
                let span = owner(other).filter(|_| start(other) < start(it));
                span.is_some_and(|span| {
                    machine.sources().start(machine.current_span(span)) == at(it)
                })
            };
            chosen.iter().any(is_made_here)
        };
        sites.extend(chosen.iter().filter(|it| !makes_another(it)).map(|&&it| BreakpointSite {
            address: it.address,
            place: SourceRange::of_statement(machine, it),
            guard: Guard::None,
        }));
    }
}

pub(super) fn read_source(path: &Path) -> Result<Arc<SourceFile>, String> {
    let read = encoding::read_file(path);
    let read = read.map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(Arc::new(SourceFile::new(path, FileKind::Disk, read.text)))
}

impl Engine {
    /// The present text of each file that has been loaded.
    pub fn loaded_sources(&self) -> Vec<Arc<SourceFile>> {
        let (machine, mut seen) = (self.machine(), FxHashSet::default());
        let files = machine.sources().iter().filter(|it| !machine.is_outdated(it.0)).map(|it| it.1);
        files
            .filter(|it| it.kind() != FileKind::Scratch && seen.insert(it.path()))
            .cloned()
            .collect()
    }

    /// The text that the program has, or will have, for `path`. A REPL gets its forms as they are now.
    pub fn source(&self, path: &Path) -> Result<Arc<SourceFile>, String> {
        let (wanted, mut files) = (identity(path), self.loaded_sources().into_iter());
        match files.find(|file| identity(file.path()) == wanted) {
            Some(file) if self.launch.is_repl => read_source(path).or(Ok(file)),
            Some(file) => Ok(file),
            None => read_source(path),
        }
    }

    /// Whether the file has anything to run from `line` on, as it was loaded or as it is now.
    pub fn has_code_from(&self, path: &Path, line: u32) -> bool {
        let files = [self.source(path), read_source(path)];
        files.iter().flatten().any(|file| LineSearch::new(file, line, None).is_some())
    }

    /// Expands `file` without running any of it, and shows `visit` each form.
    fn expand(
        &self,
        file: &SourceFile,
        mut visit: impl FnMut(&Form, &Program),
    ) -> (Frontend, Program) {
        let paths = self.launch.options.library_paths.iter().map(PathBuf::as_path);
        let paths = self.launch.program.parent().into_iter().chain(paths);
        let mut frontend =
            Frontend::new(segue_vm::frontend_config(paths.map(Into::into).collect()));
        frontend.set_dialect(self.launch.options.dialect);
        let mut program =
            frontend.open_text(SourceFile::new(file.path(), file.kind(), file.text()), None);
        while let Some(form) = frontend.next_form(&mut program, &mut NoHost) {
            visit(&form, &program);
        }
        (frontend, program)
    }

    /// The expressions of `file` at which a breakpoint can be set, whether or not they have run.
    pub fn breakable_places(&self, file: &Arc<SourceFile>) -> Vec<SourceRange> {
        let mut spans = Vec::new();
        self.expand(file, |form, program| {
            let exprs = form.units().flat_map(|unit| &unit.exprs).filter(|expr| {
                use ExprKind::*;
                let acts =
                    matches!(expr.kind, Call(..) | SetLocal(..) | SetGlobal(..) | Define(..));
                acts && !expr.synthetic && expr.span.file == program.file()
            });
            spans.extend(exprs.map(|expr| (expr.span.start, expr.span.end)));
        });
        spans.sort_unstable();
        spans.dedup_by_key(|span| span.0);
        let range =
            |(start, end)| SourceRange { file: file.clone(), start, end, is_outdated: false };
        spans.into_iter().map(range).collect()
    }

    /// The names of the procedures and variables that the program will have, as far as its text shows.
    pub(super) fn names_in_program(&self) -> FxHashSet<Name> {
        let mut names = FxHashSet::default();
        let Ok(file) = self.source(&self.launch.program) else { return names };
        let (mut frontend, program) = self.expand(&file, |form, _| {
            for expr in form.units().flat_map(|unit| &unit.exprs) {
                if let ExprKind::Lambda(lambda) = &expr.kind {
                    names.extend(lambda.name.clone());
                }
            }
        });
        let is_variable =
            |it: &(Name, Target)| !matches!(it.1, Target::Macro(_) | Target::Keyword(_));
        names.extend(
            frontend.visible(program.environment()).into_iter().filter(is_variable).map(|it| it.0),
        );
        names
    }

    pub(super) fn line_search(&self, trigger: &Trigger) -> Result<Option<LineSearch>, String> {
        let &Trigger::Line { ref path, line, column } = trigger else { return Ok(None) };
        let mut search =
            LineSearch::new(&*self.source(path)?, line, column).unwrap_or(LineSearch {
                file: identity(path),
                from: LineColumn { line, column: column.unwrap_or(1) },
                has_column: column.is_some(),
                is_fixed: true,
                is_past_end: true,
                best: None,
            });
        search.is_fixed |= self.launch.is_repl;
        Ok(Some(search))
    }

    /// Looks up the line of each breakpoint again, because the files may have changed.
    pub(super) fn read_breakpoint_lines(&mut self) {
        for index in 0..self.breakpoints.len() {
            self.breakpoints[index].line =
                self.line_search(&self.breakpoints[index].spec.trigger).ok().flatten();
        }
        self.program_names = None;
        self.resolve_afresh();
    }
}
