//! What an editor asks for, answered in byte offsets.

pub(crate) mod calls;
pub(crate) mod completion;
pub(crate) mod describe;
pub(crate) mod expansion;
pub(crate) mod highlight;
pub(crate) mod hover;
pub(crate) mod live;
pub(crate) mod navigation;
pub(crate) mod outline;
pub(crate) mod rename;
pub(crate) mod search;
pub(crate) mod shape;
pub(crate) mod signature;
mod stubs;
#[cfg(test)]
mod tests;

/// Says whether the asker has lost interest, so that long work can stop.
pub(crate) type IsCancelled<'a> = &'a dyn Fn() -> bool;
