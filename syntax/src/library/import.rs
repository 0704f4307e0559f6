//! Import sets.

use crate::environment::{Binding, Exports};
use crate::expand::{Expanded, Expander, Reported};
use crate::index::Role;
use crate::source::FileKind;
use crate::tree::Syntax;
use crate::{EnvId, Foreign, Name};
use std::sync::Arc;

impl Expander<'_> {
    pub(crate) fn import(&mut self, sets: &[Syntax], env: EnvId) {
        let first = self.frontend.env(env).imports.len();
        for set in sets {
            match self.import_into(set, env) {
                Ok(exports) => {
                    self.check_conflicts(set, &exports, env, first);
                    self.frontend.env_mut(env).import(exports);
                }
                Err(Reported) => self.frontend.mark_open(env),
            }
        }
    }

    /// As [`Expander::import_set`], leaving `env` to look into `(segue additions)` if it needs to.
    pub(super) fn import_into(&mut self, set: &Syntax, env: EnvId) -> Expanded<Arc<Exports>> {
        if modified(set).is_some() || self.is_bundled_text(set) {
            return self.import_set(set);
        }
        let id = self.find_library(set)?;
        let (exports, has_additions) = self.layered_exports(id);
        self.frontend.env_mut(env).sees_additions |= has_additions;
        Ok(exports)
    }

    /// Reports a name that two of the user's libraries in one `import` define differently. Where a
    /// bundled library is involved the later import just wins, as it does in most Schemes.
    fn check_conflicts(&mut self, set: &Syntax, exports: &Exports, env: EnvId, first: usize) {
        let origin = |binding: &Binding| {
            let span = match binding {
                Binding::Global(global) => self.frontend.global(*global).span?,
                Binding::Macro(definition) => definition.span,
                _ => return None,
            };
            (self.frontend.sources.file(span.file).kind() != FileKind::Bundled).then_some(span)
        };
        let earlier = &self.frontend.env(env).imports[first..];
        if earlier.is_empty() {
            return;
        }
        let conflict = |(name, binding): (&Name, &Binding)| {
            let span = origin(binding)?;
            let other = earlier.iter().rev().find_map(|exports| exports.get(name))?;
            (!other.is(binding)).then_some((name.clone(), origin(other)?, span))
        };
        if let Some((name, one, other)) = exports.iter().filter_map(conflict).min() {
            self.report(
                "duplicate",
                set.place,
                format!("`{name}` is imported twice, with different meanings"),
            );
            self.relate(one, "one is defined here");
            self.relate(other, "the other is defined here");
        }
    }

    pub(crate) fn import_set(&mut self, set: &Syntax) -> Expanded<Arc<Exports>> {
        let Some((modifier, inner, operands)) = modified(set) else {
            let id = self.find_library(set)?;
            return Ok(match self.is_bundled_text(set) {
                true => self.frontend.libraries.all[id.0].exports.clone(),
                false => self.all_exports(id),
            });
        };
        let all = self.nested(set.place, |it| it.import_set(inner))?;
        let mut exports = Exports::default();
        match (modifier, operands) {
            ("only", names) => {
                exports.extend(names.iter().filter_map(|name| self.member(name, &all, inner)))
            }
            ("except", names) => {
                exports = Exports::clone(&all);
                for (name, _) in names.iter().filter_map(|name| self.member(name, &all, inner)) {
                    exports.remove(&name);
                }
            }
            ("prefix", [prefix]) => {
                let prefix = &self.name_to_bind(prefix)?.name;
                let prefixed = |(name, binding): (&Name, &Binding)| {
                    (Name::new(&format!("{prefix}{name}")), binding.clone())
                };
                exports.extend(all.iter().map(prefixed));
            }
            ("prefix", _) => return self.expected("`(prefix (library name) prefix)`", set),
            ("rename", pairs) => {
                let mut renamed = Vec::new();
                exports = Exports::clone(&all);
                for (old, new) in self.renamings(pairs)? {
                    if let Some((old, binding)) = self.member(old, &all, inner) {
                        exports.remove(&old);
                        renamed.push((self.name_to_bind(new)?.name.clone(), binding));
                    }
                }
                exports.extend(renamed);
            }
            // R6RS's phases mean nothing here.
            _ => return Ok(all),
        }
        Ok(Arc::new(exports))
    }

    pub(crate) fn renamings<'s>(
        &mut self,
        pairs: &'s [Syntax],
    ) -> Expanded<Vec<(&'s Syntax, &'s Syntax)>> {
        let renaming = |pair: &'s Syntax| match pair.list() {
            Some([old, new]) => Ok((old, new)),
            _ => self.expected("a renaming such as `(old new)`", pair),
        };
        pairs.iter().map(renaming).collect()
    }

    /// The entry for `written` in `exports`, which came from `set`.
    pub(super) fn member(
        &mut self,
        written: &Syntax,
        exports: &Exports,
        set: &Syntax,
    ) -> Option<(Name, Binding)> {
        let name = &self.name_to_bind(written).ok()?.name;
        let Some(binding) = exports.get(name) else {
            let mut message = format!("`{}` does not export `{name}`", set.excerpt());
            if let Some(foreign) = Foreign::named(name.as_str()) {
                message += &format!(": {}", foreign.explanation());
            }
            self.report("library", written.place, message);
            return None;
        };
        // A name that the import set lists explicitly is never a weak import.
        let binding = binding.clone().strong();
        self.note_reference(written, &binding, Role::Import);
        Some((name.clone(), binding))
    }
}

/// The modifier of an import set such as `(only inner name ...)`, its inner set and its operands.
fn modified(set: &Syntax) -> Option<(&str, &Syntax, &[Syntax])> {
    match set.tagged()? {
        (
            modifier @ ("only" | "except" | "prefix" | "rename" | "for" | "library"),
            [inner, operands @ ..],
        ) if inner.list().is_some() => Some((modifier, inner, operands)),
        _ => None,
    }
}
