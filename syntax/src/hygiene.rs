//! Identifiers, and the marks that keep a macro's names apart from its user's.
//!
//! Each macro use is a numbered step, and an identifier that a template introduces gets a mark of
//! that step. A binding captures only identifiers with its own name and marks. One that nothing
//! captures loses its latest mark and is looked up again where its template was written.

use crate::Name;
use crate::environment::EnvId;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Two identifiers are equal when a binding of one would capture the other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identifier {
    pub name: Name,
    pub(crate) marks: Marks,
}

impl From<Name> for Identifier {
    fn from(name: Name) -> Identifier {
        Identifier { name, marks: Marks::default() }
    }
}

/// Where names are looked up: perhaps some local scopes, and then a top level or library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Env {
    pub top: EnvId,
    pub scope: Option<ScopeId>,
}

impl From<EnvId> for Env {
    fn from(top: EnvId) -> Env {
        Env { top, scope: None }
    }
}

/// Local scopes last for one run of the expander. To a later run they are empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ScopeId {
    pub run: u64,
    pub index: u32,
}

/// The steps that introduced an identifier, latest first. One that was read has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks(Option<Arc<Mark>>);

#[derive(Debug)]
pub(crate) struct Mark {
    step: u64,
    /// Where the template was written.
    pub env: Env,
    pub earlier: Marks,
}

impl Marks {
    pub fn latest(&self) -> Option<&Mark> {
        self.0.as_deref()
    }

    pub fn marked(&self, step: u64, env: Env) -> Marks {
        Marks(Some(Arc::new(Mark { step, env, earlier: self.clone() })))
    }

    /// Whether the two share their storage, and so agree on environments as well as steps.
    pub fn is(&self, other: &Marks) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    fn steps(&self) -> impl Iterator<Item = u64> {
        std::iter::successors(self.latest(), |mark| mark.earlier.latest()).map(|mark| mark.step)
    }
}

/// Environments do not count: two templates filled in one step make the same identifiers.
impl PartialEq for Marks {
    fn eq(&self, other: &Marks) -> bool {
        self.is(other) || self.steps().eq(other.steps())
    }
}

impl Eq for Marks {}

impl Hash for Marks {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.latest().map_or(0, |mark| mark.step));
    }
}

impl Drop for Mark {
    fn drop(&mut self) {
        let mut earlier = self.earlier.0.take();
        while let Some(mut mark) = earlier.and_then(Arc::into_inner) {
            earlier = mark.earlier.0.take();
        }
    }
}
