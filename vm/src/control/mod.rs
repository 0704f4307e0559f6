//! The control operators, as builtins over the stack's operations.
//!
//! Rust code cannot run a winder. So an operator that has extents to leave hands itself to
//! `(segue runtime)`, which runs the winders and retries it. Winders to enter run afterwards, on
//! top of the continuation that is about to be entered.

pub(crate) mod continuations;
pub(crate) mod dynamic;
pub(crate) mod errors;
pub(crate) mod evaluation;
mod jump;
pub(crate) mod prompts;
mod raise;
pub(crate) mod threads;

use crate::code::Address;
use crate::condition::{Result, Signal};
use crate::state::Vm;
use crate::value::Value;

impl Vm {
    /// The current site, for Scheme code to hand back.
    fn site_value(&self) -> Value {
        Value::fixnum(self.code.address(self.site).0.into())
    }

    fn restore_site(&mut self, site: usize) -> Result<Address> {
        if site >= self.code.end().index() {
            return Err(Signal::wrong_type("a site", Value::fixnum(site as i64)));
        }
        self.site = self.code.pointer(Address(site as u32));
        Ok(Address(site as u32))
    }
}
