//! What names mean at a top level or in a library, and the globals behind them.

use crate::announced::ForwardDefinitions;
use crate::hygiene::Identifier;
use crate::ir::{GlobalId, LocalId};
use crate::library::{Layer, LibraryId, strongest};
use crate::macros::Macro;
use crate::source::Span;
use crate::{Dialect, Frontend, Keyword, Name};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A top level or the inside of a library. Ids are dense.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EnvId(pub u32);

/// What is known of a global variable.
#[derive(Clone, Debug)]
pub struct Global {
    pub name: Name,
    /// The name in its first definition. Builtins have none.
    pub span: Option<Span>,
    /// Whether it is a builtin or some form seen so far defines it.
    pub defined: bool,
    /// The top level or library that owns the variable. A builtin has none, nor does a name that a
    /// library exports without defining it.
    pub environment: Option<EnvId>,
    /// The imported variable whose value it has until the top level defines or assigns it.
    pub shadows: Option<GlobalId>,
    /// Whether a derived form or a bundled macro made it up, so that tools should not show it.
    pub synthetic: bool,
    /// Whether no definition but a `set!` declared it, as Chez Scheme allows. Whichever of its
    /// assignments runs first must then define it.
    pub is_implicit: bool,
}

/// A local variable, which means something only in the unit that binds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LocalRef {
    pub unit: u64,
    pub id: LocalId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Binding {
    Local(LocalRef),
    /// A variable of `syntax-case`: part `index` of the match that a local holds.
    Pattern {
        matched: LocalRef,
        index: u32,
        depth: u32,
    },
    Global(GlobalId),
    /// A global as seen from an environment that imports it.
    Imported(GlobalId, EnvId),
    Macro(Arc<Macro>),
    Keyword(Keyword),
    /// An export of a bundled library that has not been resolved yet: the library, and the name
    /// inside it. Deferring it saves expanding a library that is never used.
    Deferred(LibraryId, Name),
    /// A weak import, which other imports and definitions override. It occurs only in [`Exports`],
    /// and [`Binding::strong`] unwraps it.
    Weak(Layer, Arc<Binding>),
    Unbound(EnvId),
}

impl Binding {
    /// Whether two bindings are the same. This is false for unbound names: the caller has their
    /// spellings and must compare those.
    pub fn is(&self, other: &Binding) -> bool {
        use Binding::*;
        match (self, other) {
            (Local(a), Local(b)) => a == b,
            (Pattern { matched: a, index: i, .. }, Pattern { matched: b, index: j, .. }) => {
                (a, i) == (b, j)
            }
            (Global(a) | Imported(a, _), Global(b) | Imported(b, _)) => a == b,
            (Macro(a), Macro(b)) => Arc::ptr_eq(a, b),
            (Keyword(a), Keyword(b)) => a == b,
            (Deferred(a, x), Deferred(b, y)) => (a, x) == (b, y),
            _ => false,
        }
    }
}

/// The names that a library or an import set offers.
pub(crate) type Exports = FxHashMap<Name, Binding>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Environment {
    pub is_library: bool,
    /// For the macros of a top-level `let-syntax`, the environment around it.
    pub outer: Option<EnvId>,
    pub defined: FxHashMap<Identifier, Binding>,
    /// Later ones hide earlier ones, unless their names are weak.
    pub imports: Vec<Arc<Exports>>,
    /// Whether `(segue additions)` lies beneath the imports.
    pub sees_additions: bool,
    /// That of a program, or Guile's for a module. A library has Segue's.
    pub dialect: Dialect,
    /// The global for each name that has been used or defined here.
    pub own: FxHashMap<Name, GlobalId>,
    /// The variables that the program's text defines, perhaps further down.
    pub announced: Option<Arc<ForwardDefinitions>>,
    /// Whether an import, include or macro use has failed here, so that any name might be bound.
    pub open: bool,
    /// Whether a running program made it, so that it can be released once the program drops it.
    pub is_releasable: bool,
    /// Whether syntax may refer to it, which keeps it from being released.
    pub has_syntax: bool,
}

impl Environment {
    /// Adds an import. At a top level, it also hides earlier definitions of the names that it
    /// imports, unless those imports are weak.
    pub fn import(&mut self, exports: Arc<Exports>) {
        if !self.is_library {
            let is_hidden = |it: &Identifier, _: &mut _| {
                it.marks.latest().is_none() && exports.get(&it.name).is_some_and(|it| !it.is_weak())
            };
            for (identifier, _) in self.defined.extract_if(is_hidden) {
                self.own.remove(&identifier.name);
            }
        }
        self.imports.push(exports);
    }

    pub fn imported(&self, name: &str) -> Option<&Binding> {
        strongest(self.imports.iter().rev().filter_map(|exports| exports.get(name)))
    }
}

impl Frontend {
    pub(crate) fn add_environment(&mut self, environment: Environment) -> EnvId {
        EnvId(self.environments.push(Arc::new(environment)))
    }

    pub(crate) fn env(&self, id: EnvId) -> &Environment {
        &self.environments[id.0]
    }

    pub(crate) fn env_mut(&mut self, id: EnvId) -> &mut Environment {
        Arc::make_mut(&mut self.environments[id.0])
    }

    /// The top level or library that definitions in `id` go to.
    pub(crate) fn outermost(&self, mut id: EnvId) -> EnvId {
        while let Some(outer) = self.env(id).outer {
            id = outer;
        }
        id
    }

    pub(crate) fn mark_open(&mut self, id: EnvId) {
        self.env_mut(self.outermost(id)).open = true;
    }

    pub(crate) fn add_global(&mut self, name: &Name, environment: Option<EnvId>) -> GlobalId {
        let (name, defined) = (name.clone(), environment.is_none());
        let global = Global {
            name,
            span: None,
            defined,
            environment,
            shadows: None,
            synthetic: false,
            is_implicit: false,
        };
        match self.released_global(environment) {
            Some(id) => {
                self.globals[id.0] = global;
                id
            }
            None => GlobalId(self.globals.push(global)),
        }
    }

    /// The variable that a definition of `name` in `env` does or would define.
    pub(crate) fn own_global(&mut self, env: EnvId, name: &Name) -> GlobalId {
        if let Some(&global) = self.env(env).own.get(name) {
            return global;
        }
        let global = self.add_global(name, Some(env));
        self.env_mut(env).own.insert(name.clone(), global);
        global
    }

    /// The top level's own variable for a name that it imports as `library`.
    pub(crate) fn shadow_global(&mut self, env: EnvId, name: &Name, library: GlobalId) -> GlobalId {
        let own = self.own_global(env, name);
        if self.global(own).shadows != Some(library) {
            self.globals[own.0].shadows = Some(library);
        }
        own
    }

    pub fn global(&self, id: GlobalId) -> &Global {
        &self.globals[id.0]
    }

    /// One more than the highest [`GlobalId`] so far.
    pub fn global_count(&self) -> usize {
        self.globals.len()
    }

    /// Whether an import, include or macro of `env` failed, so that any name might be bound there.
    pub fn is_open(&self, env: EnvId) -> bool {
        self.env(env).open
    }

    /// The environment of the program or library whose text holds `span`.
    pub fn environment_at(&self, span: Span) -> Option<EnvId> {
        self.regions.iter().rev().find(|(region, _)| region.contains(span)).map(|&(_, env)| env)
    }
}
