//! The values that the machine holds outside the heap and the stack.

use super::shared::Shared;
use super::value::{BuiltinId, Value};
use rustc_hash::FxHashMap;
use segue_syntax::ir::GlobalId;
use segue_syntax::{EnvId, Frontend, Name};
use std::sync::Arc;

/// The procedures of `(segue runtime)` that the machine calls, since Rust code cannot call a thunk.
#[derive(Clone, Copy)]
pub(crate) enum Hook {
    /// Takes a raised object, whether the raise is continuable, and its site.
    Raise,
    /// Takes winders to leave, a site, and a list of the procedure and arguments to retry
    /// afterwards.
    Leave,
    /// Takes winders to enter, a site, the value to return afterwards, and whether that value is a
    /// call to make instead.
    Enter,
    /// Takes a parameter object and the value to convert and store.
    Assign,
    /// Takes the thunks of an `eval` or `load` and what to do after them.
    Run,
    /// Takes nothing. It is called when the timer runs out.
    Alarm,
}

/// An index into the table of constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ConstantId(pub u32);

#[derive(Clone)]
pub(crate) struct Roots {
    /// Compiled code indexes this and `constants` without a check, so neither ever shrinks.
    globals: Vec<Value>,
    /// Each global's name, for error messages and for printing a builtin.
    global_names: Arc<Vec<Name>>,
    constants: Vec<Value>,
    /// For each constant, whether it belongs to code that can be freed.
    is_collectable: Vec<bool>,
    free_constants: Vec<ConstantId>,
    /// The constants that were added since the last collection. Constants never change, so a minor
    /// collection looks only at these.
    young_constants: Vec<ConstantId>,
    /// The environments that `environment` made, with their globals. They are freed once nothing
    /// refers to them or to any of those.
    pub temporary_environments: FxHashMap<EnvId, Vec<GlobalId>>,
    /// Those that a sweep has freed, and of which the front end has yet to be told.
    pub freed_environments: Vec<EnvId>,
    pub shared: Shared,
    pub hooks: [Value; 6],
    /// The parameter objects for the current input, output and error port.
    pub port_parameters: [Value; 3],
    /// The record types of boxes and of bit vectors, each false until it is first needed.
    pub box_type: Value,
    pub bitvector_type: Value,
    /// The list that `(segue internal printing)` registers when it is loaded, and until then false.
    pub print_settings: Value,
    /// Values that the driver needs after a nested run. They are roots, so the collector updates them.
    pub held: Vec<Value>,
    /// The object that was last raised with no handler to catch it.
    pub uncaught: Value,
    /// Values that a debugger holds. They do not count as reachable by the program.
    pub handles: Vec<Value>,
}

impl Roots {
    /// The first globals are the builtins, in the order of their ids.
    pub fn new(builtin_count: usize) -> Roots {
        Roots {
            globals: (0..builtin_count as u32).map(|id| BuiltinId(id).into()).collect(),
            global_names: Arc::default(),
            constants: Vec::new(),
            is_collectable: Vec::new(),
            free_constants: Vec::new(),
            young_constants: Vec::new(),
            temporary_environments: FxHashMap::default(),
            freed_environments: Vec::new(),
            shared: Shared::default(),
            hooks: [Value::FALSE; 6],
            port_parameters: [Value::FALSE; 3],
            box_type: Value::FALSE,
            bitvector_type: Value::FALSE,
            print_settings: Value::FALSE,
            held: Vec::new(),
            uncaught: Value::FALSE,
            handles: Vec::new(),
        }
    }

    /// Keeps `value` for good.
    pub fn add_constant(&mut self, value: Value) -> ConstantId {
        self.add_constant_of(false, value)
    }

    /// Keeps `value`, and if `is_collectable` then only for as long as some code refers to it.
    pub fn add_constant_of(&mut self, is_collectable: bool, value: Value) -> ConstantId {
        let id = self.free_constants.pop().unwrap_or_else(|| {
            self.constants.push(value);
            self.is_collectable.push(is_collectable);
            ConstantId(self.constants.len() as u32 - 1)
        });
        (self.constants[id.0 as usize], self.is_collectable[id.0 as usize]) =
            (value, is_collectable);
        self.young_constants.push(id);
        id
    }

    /// The constants that are kept whatever code there is.
    pub fn permanent_constants(&self) -> impl Iterator<Item = Value> {
        let all = self.constants.iter().zip(&self.is_collectable);
        all.filter_map(|(&value, &is_collectable)| (!is_collectable).then_some(value))
    }

    /// Frees the collectable constants that `is_live` is false of.
    pub fn retain_constants(&mut self, is_live: impl Fn(ConstantId) -> bool) {
        for id in (0..self.constants.len() as u32).rev().map(ConstantId) {
            let index = id.0 as usize;
            if self.is_collectable[index] && !is_live(id) {
                (self.constants[index], self.is_collectable[index]) = (Value::FALSE, false);
                self.free_constants.push(id);
            }
        }
    }

    pub fn constant(&self, id: ConstantId) -> Value {
        self.constants[id.0 as usize]
    }

    /// # Safety
    /// `id` must have come from `add_constant`.
    #[inline(always)]
    pub unsafe fn constant_unchecked(&self, id: ConstantId) -> Value {
        // SAFETY: by the caller's promise.
        unsafe { *self.constants.get_unchecked(id.0 as usize) }
    }

    /// The table of constants, for native code. The pointer is valid until the next constant is
    /// added.
    #[inline(always)]
    pub fn constants_pointer(&self) -> *const Value {
        self.constants.as_ptr()
    }

    pub fn constant_count(&self) -> usize {
        self.constants.len()
    }

    /// Makes a place for each global that `frontend` knows.
    pub fn add_globals(&mut self, frontend: &Frontend) {
        let new = self.global_names.len()..frontend.global_count();
        if !new.is_empty() {
            self.globals.resize(new.end.max(self.globals.len()), Value::UNDEFINED);
            let names = new.map(|id| frontend.global(GlobalId(id as u32)).name.clone());
            Arc::make_mut(&mut self.global_names).extend(names);
        }
    }

    /// Takes the names of `globals` afresh, since their ids may have belonged to a freed environment.
    pub fn rename_globals(&mut self, frontend: &Frontend, globals: &[GlobalId]) {
        self.add_globals(frontend);
        for &id in globals {
            let name = &frontend.global(id).name;
            if self.global_names[id.0 as usize] != *name {
                Arc::make_mut(&mut self.global_names)[id.0 as usize] = name.clone();
            }
        }
    }

    /// The value of each global, by its id. One that has no definition yet holds `UNDEFINED`.
    pub fn globals(&self) -> &[Value] {
        &self.globals
    }

    #[inline(always)]
    pub fn globals_mut(&mut self) -> &mut [Value] {
        &mut self.globals
    }

    pub fn global_names(&self) -> &[Name] {
        &self.global_names
    }

    pub fn hook(&self, hook: Hook) -> Value {
        self.hooks[hook as usize]
    }

    /// Visits the roots that a collection must trace. Afterwards every constant counts as old.
    ///
    /// # Safety
    /// Only the collector may call this, since the next minor collection skips those constants.
    pub unsafe fn trace(&mut self, major: bool, mut visit: impl FnMut(&mut Value)) {
        let young = self.young_constants.drain(..);
        match major {
            true => self.constants.iter_mut().for_each(&mut visit),
            false => young.for_each(|id| visit(&mut self.constants[id.0 as usize])),
        }
        self.shared.trace().for_each(&mut visit);
        let groups: [&mut [Value]; _] = [
            &mut self.port_parameters,
            std::slice::from_mut(&mut self.box_type),
            std::slice::from_mut(&mut self.bitvector_type),
            std::slice::from_mut(&mut self.print_settings),
            &mut self.globals,
            &mut self.hooks,
            &mut self.held,
            &mut self.handles,
            std::slice::from_mut(&mut self.uncaught),
        ];
        groups.into_iter().flatten().for_each(visit);
    }

    /// The roots through which the program itself can reach a value.
    pub fn of_program(&self) -> impl Iterator<Item = Value> {
        self.globals.iter().chain(&self.constants).copied().chain(self.of_machine())
    }

    /// Those of them that are neither globals nor constants.
    pub fn of_machine(&self) -> impl Iterator<Item = Value> {
        let groups = [&self.hooks[..], &self.held, &self.port_parameters];
        groups
            .into_iter()
            .flatten()
            .copied()
            .chain([self.uncaught, self.box_type, self.bitvector_type, self.print_settings])
            .chain(self.shared.pinned_values())
    }
}
