//! Imported names that give way to others.
//!
//! A dialect's library, such as `(rnrs)`, is declared `(over (segue))`: a program that imports it
//! also sees the names of `(segue)` that the library does not export. Whoever sees `(segue)` sees
//! `(segue additions)` beneath it. Neither hides a name that the program got in another way.

use super::LibraryId;
use crate::environment::{Binding, Exports};
use crate::expand::Expander;
use crate::source::FileKind;
use crate::tree::Syntax;
use crate::{EnvId, Name};
use std::sync::Arc;

/// The library that a program with no `import` sees.
pub(super) const DEFAULT: &str = "segue";

/// Holds the names that [`DEFAULT`] has gained since its first release. It is not even read until
/// a program uses a name that nothing else binds.
const ADDITIONS: &str = "segue additions";

/// The priority of a weak import, lowest first. A plain import or a definition overrides either
/// kind, whether it comes before or after the weak import.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Layer {
    /// The name comes from the library that the imported one is declared `over`.
    Beneath,
    /// A dialect's library exports it, and the library beneath has no such name.
    Dialect,
}

impl Binding {
    fn in_layer(&self, layer: Layer) -> Binding {
        Binding::Weak(layer, Arc::new(self.clone().strong()))
    }

    /// The same binding, no longer giving way.
    pub(crate) fn strong(self) -> Binding {
        match self {
            Binding::Weak(_, binding) => Arc::unwrap_or_clone(binding),
            binding => binding,
        }
    }

    pub(crate) fn is_weak(&self) -> bool {
        matches!(self, Binding::Weak(..))
    }
}

/// The binding that wins among `candidates`, which run from the latest import to the earliest.
pub(crate) fn strongest<'a>(candidates: impl Iterator<Item = &'a Binding>) -> Option<&'a Binding> {
    let mut best = None;
    for candidate in candidates {
        let &Binding::Weak(layer, _) = candidate else { return Some(candidate) };
        if best.is_none_or(|(highest, _)| layer > highest) {
            best = Some((layer, candidate));
        }
    }
    best.map(|(_, binding)| binding)
}

impl Expander<'_> {
    /// Whether `form` is in a bundled library. Those see no layers, and import only each other.
    pub(super) fn is_bundled_text(&self, form: &Syntax) -> bool {
        self.frontend.sources.file(form.span().file).kind() == FileKind::Bundled
    }

    /// What a program gets by importing the library `id`, and whether the additions lie beneath it.
    pub(super) fn layered_exports(&mut self, id: LibraryId) -> (Arc<Exports>, bool) {
        let library = &self.frontend.libraries.all[id.0];
        let own = library.exports.clone();
        let Some(base) = library.over.clone().and_then(|base| self.bundled_library(base.as_str()))
        else {
            return (own, Some(id) == self.frontend.libraries.bundled.get(DEFAULT).copied());
        };
        let (beneath, has_additions) = self.layered_exports(base);
        let mut all = Exports::default();
        all.reserve(own.len() + beneath.len());
        all.extend(own.iter().map(|(name, binding)| match beneath.get(name) {
            Some(old) if !old.is_weak() => (name.clone(), binding.clone()),
            _ => (name.clone(), binding.in_layer(Layer::Dialect)),
        }));
        put_beneath(&mut all, &beneath);
        (Arc::new(all), has_additions)
    }

    /// As [`Expander::layered_exports`] with the additions written out, for an import set to edit.
    pub(crate) fn all_exports(&mut self, id: LibraryId) -> Arc<Exports> {
        let (mut exports, has_additions) = self.layered_exports(id);
        if has_additions {
            put_beneath(Arc::make_mut(&mut exports), &self.additions());
        }
        exports
    }

    pub(crate) fn additions(&mut self) -> Arc<Exports> {
        let id = self.bundled_library(ADDITIONS);
        id.map(|id| self.frontend.libraries.all[id.0].exports.clone()).unwrap_or_default()
    }

    /// The addition that `name` means in `top`, where no import or definition binds it.
    pub(crate) fn addition(&mut self, name: &Name, top: EnvId) -> Option<Binding> {
        // Most names that get here are procedures that the program defines further down.
        if !self.frontend.env(top).sees_additions || self.is_defined_later_in_any_way(name, top) {
            return None;
        }
        self.additions().get(name).cloned()
    }

    /// As [`Expander::is_defined_later`], also counting what record types and their like define.
    pub(crate) fn is_defined_later_in_any_way(&self, name: &Name, top: EnvId) -> bool {
        let announced = self.frontend.env(top).announced.as_ref();
        self.builder.procedure_depth > 0
            && announced.is_some_and(|it| it.contains(name) || it.contains_indirectly(name))
    }

    /// Whether `name` is being used inside a procedure and the text of the program `top` defines it
    /// somewhere, so that the use may be a forward reference.
    pub(crate) fn is_defined_later(&self, name: &Name, top: EnvId) -> bool {
        let environment = self.frontend.env(top);
        if matches!(environment.imported(name.as_str()), Some(Binding::Weak(Layer::Dialect, _))) {
            return self.is_defined_later_in_any_way(name, top);
        }
        self.builder.procedure_depth > 0
            && environment.announced.as_ref().is_some_and(|it| it.contains(name))
    }

    /// Imports what a program with no `import` sees.
    pub(crate) fn import_default(&mut self, env: EnvId) {
        let exports = match self.bundled_library(DEFAULT) {
            Some(id) => self.frontend.libraries.all[id.0].exports.clone(),
            None => self.frontend.libraries.builtins.clone(),
        };
        let environment = self.frontend.env_mut(env);
        environment.imports.push(exports);
        environment.sees_additions = true;
    }

    /// Imports the bundled library `name`, with all that lies beneath it.
    pub(crate) fn import_bundled(&mut self, name: &str, env: EnvId) {
        let Some(id) = self.bundled_library(name) else { return };
        let (exports, has_additions) = self.layered_exports(id);
        let environment = self.frontend.env_mut(env);
        environment.imports.push(exports);
        environment.sees_additions |= has_additions;
    }
}

fn put_beneath(exports: &mut Exports, beneath: &Exports) {
    for (name, binding) in beneath {
        exports.entry(name.clone()).or_insert_with(|| binding.in_layer(Layer::Beneath));
    }
}
