//! The values that the machine holds outside the heap and the stack.

use crate::code::ConstantId;
use crate::stack::Stack;
use crate::value::{BuiltinId, Value};
use segue_syntax::ir::GlobalId;
use segue_syntax::{Frontend, Name};
use std::sync::Arc;

/// The procedures of `(segue runtime)` that the machine calls, since Rust code cannot call a thunk.
#[derive(Clone, Copy)]
pub(crate) enum Hook {
    /// Takes a raised object, whether the raise is continuable, and its site.
    Raise,
    /// Takes winders to leave, a site, and the procedure and arguments to retry afterwards.
    Leave,
    /// Takes winders to enter, a site, and the value to return afterwards.
    Enter,
    /// Takes a parameter object and the value to convert and store.
    Assign,
    /// Takes the thunks of an `eval` or `load` and what to do after them.
    Run,
    /// Takes nothing. It is called when the timer runs out.
    Alarm,
}

#[derive(Clone)]
pub(crate) struct Roots {
    pub globals: Vec<Value>,
    /// Each global's name, for the error that says it has no value.
    pub global_names: Arc<Vec<Name>>,
    pub constants: Vec<Value>,
    /// Constants never change, so a minor collection looks only at those from here on.
    young_constants: usize,
    pub hooks: [Value; 6],
    /// What the driver holds across a nested run: a stack.
    pub held: Vec<Value>,
    /// What was last raised with nothing to catch it.
    pub uncaught: Value,
    /// What tools hold. These do not count as reachable by the program.
    pub handles: Vec<Value>,
}

impl Roots {
    pub fn new() -> Roots {
        let builtins = 0..crate::builtins::all().len() as u32;
        Roots {
            globals: builtins.map(|id| BuiltinId(id).into()).collect(),
            global_names: Arc::default(),
            constants: Vec::new(),
            young_constants: 0,
            hooks: [Value::FALSE; 6],
            held: Vec::new(),
            uncaught: Value::FALSE,
            handles: Vec::new(),
        }
    }

    pub fn add_constant(&mut self, value: Value) -> ConstantId {
        self.constants.push(value);
        ConstantId(self.constants.len() as u32 - 1)
    }

    /// Makes a place for each global that `frontend` knows.
    pub fn add_globals(&mut self, frontend: &Frontend) {
        let new = self.global_names.len()..frontend.global_count();
        if !new.is_empty() {
            self.globals.resize(new.end, Value::UNDEFINED);
            let names = new.map(|id| frontend.global(GlobalId(id as u32)).name.clone());
            Arc::make_mut(&mut self.global_names).extend(names);
        }
    }

    pub fn hook(&self, hook: Hook) -> Value {
        self.hooks[hook as usize]
    }

    /// Visits the roots that a collection must trace, with those that are kept in `stack` and
    /// `ports`. After that all constants are old.
    pub fn for_each(
        &mut self,
        major: bool,
        stack: &mut Stack,
        ports: &mut [Value],
        mut visit: impl FnMut(&mut Value),
    ) {
        let young = std::mem::replace(&mut self.young_constants, self.constants.len());
        let constants = &mut self.constants[if major { 0 } else { young }..];
        let groups = [
            constants,
            ports,
            &mut self.globals,
            &mut self.hooks,
            &mut self.held,
            &mut self.handles,
            std::slice::from_mut(&mut self.uncaught),
        ];
        groups.into_iter().flatten().for_each(&mut visit);
        [&mut stack.link, &mut stack.dynamic, &mut stack.prompt].into_iter().for_each(visit);
    }

    pub fn of_program(&self) -> impl Iterator<Item = Value> {
        let groups = [&self.globals[..], &self.constants, &self.hooks, &self.held];
        groups.into_iter().flatten().copied().chain([self.uncaught])
    }
}
