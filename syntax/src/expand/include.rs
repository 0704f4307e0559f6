//! Forms that stand for other forms: `begin`, `cond-expand` and `include`.

use super::{Expanded, Expander, Reported, Use};
use crate::datum::Node;
use crate::source::{FileId, FileKind};
use crate::tree::{Kind, Syntax};
use crate::{EnvId, Keyword};
use std::borrow::Cow;
use std::io;
use std::path::Path;

impl Expander<'_> {
    /// The forms that `it` stands for.
    pub fn spliced<'s>(&mut self, it: Use<'s>) -> Expanded<Cow<'s, [Syntax]>> {
        match it.keyword {
            Keyword::CondExpand => self.chosen_clause(it.operands, it.env.top).map(Cow::Borrowed),
            Keyword::Include | Keyword::IncludeCi if it.operands.is_empty() => it.malformed(self),
            Keyword::Include | Keyword::IncludeCi => {
                let (mut forms, top) = (Vec::new(), self.frontend.outermost(it.env.top));
                for name in it.operands {
                    match self.include(name, it.keyword == Keyword::IncludeCi, top) {
                        Ok(more) => forms.extend(more),
                        Err(Reported) => {
                            self.frontend.mark_open(top);
                            forms.push(Syntax::new(Kind::Invalid, name.place));
                        }
                    }
                }
                Ok(Cow::Owned(forms))
            }
            _ => Ok(Cow::Borrowed(it.operands)),
        }
    }

    pub fn read_file(&mut self, file: FileId, fold_case: bool) -> Vec<Syntax> {
        let sources = &self.frontend.sources;
        let (reader, length) = (sources.reader(file), sources.file(file).text().len());
        self.allow_for(length);
        reader.folding_case(fold_case).read_all(&mut self.diagnostics)
    }

    /// Adds the file at `path` to the sources.
    pub fn load_file(&mut self, path: &Path) -> io::Result<FileId> {
        let (file, warning) = self.frontend.load_file(path)?;
        self.diagnostics.extend(warning);
        Ok(file)
    }

    /// Reads the file that the string `name` names, relative to the file that it is written in.
    fn include(&mut self, name: &Syntax, fold_case: bool, top: EnvId) -> Expanded<Vec<Syntax>> {
        let Some(Node::String(relative)) = name.atom() else {
            return self.expected("a file name", name);
        };
        let includer = name.place.macro_use.unwrap_or(name.span()).file;
        let source = self.frontend.sources.file(includer).clone();
        let path = source.path().parent().unwrap_or(Path::new("")).join(&**relative);
        let real = |path: &Path| std::fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let mut chain =
            std::iter::successors(Some(includer), |file| self.includers.get(file).copied());
        if chain.any(|file| real(self.frontend.sources.file(file).path()) == real(&path)) {
            self.report("library", name.place, format!("`{relative}` includes itself"));
            return Err(Reported);
        }
        let file = match source.kind() {
            FileKind::Bundled => {
                self.frontend.bundled_file(&path).ok_or(io::ErrorKind::NotFound.into())
            }
            _ => self.load_file(&path),
        };
        let file = file.map_err(|error| {
            let reason = match error.kind() {
                io::ErrorKind::NotFound => "there is no such file".into(),
                _ => error.to_string(),
            };
            self.report(
                "library",
                name.place,
                format!("cannot include `{}`: {reason}", path.display()),
            );
            Reported
        })?;
        self.includers.insert(file, includer);
        self.frontend.regions.push((self.frontend.sources.whole(file), top));
        self.note_link(name.span(), file);
        Ok(self.read_file(file, fold_case))
    }

    fn chosen_clause<'s>(&mut self, clauses: &'s [Syntax], top: EnvId) -> Expanded<&'s [Syntax]> {
        for clause in clauses {
            let Some([requirement, forms @ ..]) = clause.list() else {
                return self.expected("a clause such as `(feature form ...)`", clause);
            };
            if requirement.name() == Some("else") || self.is_met(requirement, top)? {
                return Ok(forms);
            }
        }
        Ok(&[])
    }

    fn is_met(&mut self, requirement: &Syntax, top: EnvId) -> Expanded<bool> {
        if let Some(feature) = requirement.name() {
            return Ok(self.frontend.config.features.contains(&feature)
                || self.frontend.has_guile_feature(top, feature));
        }
        self.nested(requirement.place, |it| match requirement.tagged() {
            Some(("and", parts)) => {
                parts.iter().try_fold(true, |all, part| Ok(all && it.is_met(part, top)?))
            }
            Some(("or", parts)) => {
                parts.iter().try_fold(false, |any, part| Ok(any || it.is_met(part, top)?))
            }
            Some(("not", [part])) => Ok(!it.is_met(part, top)?),
            Some(("library", [name])) => it.library_exists(name),
            _ => it.expected("a feature, or `and`, `or`, `not` or `library` of some", requirement),
        })
    }
}
