//! The driver: it takes forms from the front end, compiles them, and runs them one at a time.
//!
//! The methods of [`Machine`] that take `&mut self` may collect. That is safe for the public ones,
//! because no value leaves this crate. Those that other floors call with values in hand are `unsafe`.

mod ahead;
mod checkpoint;
mod editing;
mod eval;
mod failure;
mod interactive;
mod library_files;
pub(crate) mod macros;
mod options;
mod requests;
mod source;

pub use checkpoint::Checkpoint;
pub use failure::{Failure, FailureKind};
pub use options::{Options, frontend_config};

use crate::clock::NEVER;
use crate::code::{Address, ConstantId};
use crate::compiler::UnitPosition;
use crate::driver::macros::ProgramHost;
use crate::dwarf::DebugInfo;
use crate::execution::Vm;
use crate::execution::{Exit, Flow, refuse};
use crate::host::{self, Host, Stream};
use crate::memory::heap::within_memory;
use crate::memory::value::Value;
use crate::stack::Stats;
use crate::stack::{Event, EventKind};
use rustc_hash::FxHashMap;
use segue_syntax::diagnostic::Severity;
use segue_syntax::host::{FileLoader, MacroHost, NoHost};
use segue_syntax::ir::Unit;
use segue_syntax::source::{SourceFile, Sources};
use segue_syntax::{EnvId, Form, Frontend, Program};
use std::collections::VecDeque;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Machine {
    pub(crate) vm: Box<Vm>,
    pub(crate) frontend: Frontend,
    backlog: Backlog,
    pub(crate) debug_info: DebugInfo,
    /// The procedures that a debugger has compiled to evaluate without effects, by their text, the
    /// instruction whose scope they see, and a hash of the variables there. So a breakpoint's
    /// condition is compiled once. `None` says that the text may have an effect.
    pub(crate) pure_expressions: FxHashMap<(String, Option<Address>, usize), Option<ConstantId>>,
    stop_on_compile: bool,
}

/// The part of the program that has not run yet.
#[derive(Clone, Default)]
struct Backlog {
    program: Option<Program>,
    /// The program's top-level environment. It is kept after the last form, for a REPL to go on in.
    top_level: Option<EnvId>,
    /// The units that have been expanded, but have not run yet.
    units: VecDeque<Arc<Unit>>,
    /// The files that `load` has opened.
    loads: Vec<Program>,
    /// Whether a unit is part way through.
    running: bool,
    /// Whether the last of `units` is the form itself, rather than a library that it needs.
    has_result: bool,
    /// Whether the values of each top-level form are shown.
    shows_results: bool,
    editing: editing::Editing,
}

/// Why a machine has stopped. After the first three it runs no further until it is given more text.
#[derive(Clone, Debug)]
pub enum Stop {
    /// Every form has run.
    Finished,
    /// The program called `exit`.
    Exited(i32),
    /// The stack is left as it was, to be looked at.
    Failed(Failure),
    /// The instruction under the breakpoint has not run: `step` passes it.
    Breakpoint,
    Stepped,
    /// There is new code, none of which has run.
    Compiled,
    Events(Vec<Event>),
    Deadline,
    Paused,
}

impl Machine {
    /// A machine that has yet to run the runtime library.
    fn blank(options: &Options, host: Box<dyn Host>) -> io::Result<Machine> {
        let limits = Options::MEMORY_LIMITS;
        let wanted = options.max_memory.clamp(*limits.start(), *limits.end());
        let limit = Vm::largest_limit(wanted, *limits.start())?;
        let mut vm = Box::new(Vm::new(limit, &options.stack, options.gc_stress, host)?);
        vm.configure_native(&options.native)?;
        let mut frontend = Frontend::new(frontend_config(options.library_paths.clone()));
        frontend.set_dialect(options.dialect);
        Ok(Machine {
            vm,
            frontend,
            backlog: Backlog::default(),
            debug_info: DebugInfo::default(),
            pure_expressions: FxHashMap::default(),
            stop_on_compile: false,
        })
    }

    pub fn new(options: &Options, host: Box<dyn Host>) -> io::Result<Machine> {
        let mut machine = Machine::blank(options, host)?;
        let (_, runtime) =
            machine.frontend.bundled_global("segue runtime", "dynamic-wind", &mut NoHost);
        machine.backlog.units.extend(runtime.needed);
        match machine.run() {
            Stop::Finished if runtime.diagnostics.is_empty() => Ok(machine),
            stop => {
                unreachable!("the runtime library is broken: {stop:?} {:?}", runtime.diagnostics)
            }
        }
    }

    /// Makes the file at `path` the program.
    pub fn open(&mut self, path: &Path) -> io::Result<()> {
        let program = self.frontend.open(path, None)?;
        self.begin(program);
        Ok(())
    }

    /// Abandons whatever is running, and goes on with `file` at the same top level.
    pub fn open_text(&mut self, file: SourceFile) {
        let top_level = self.top_level();
        let program = self.frontend.open_text(file, Some(top_level));
        self.begin(program);
    }

    fn begin(&mut self, program: Program) {
        self.backlog.top_level = Some(program.environment());
        self.backlog.program = Some(program);
        self.backlog.running = false;
        // SAFETY: no value is in use.
        unsafe { self.vm.abandon() };
    }

    pub(crate) fn top_level(&mut self) -> EnvId {
        *self.backlog.top_level.get_or_insert_with(|| self.frontend.new_top_level())
    }

    pub(crate) fn program_top_level(&self) -> Option<EnvId> {
        self.backlog.top_level
    }

    /// Has every source file from now on come from `loader`.
    pub fn set_loader(&mut self, loader: Arc<dyn FileLoader>) {
        self.frontend.set_loader(loader);
    }

    /// Runs until there is a reason to stop.
    pub fn run(&mut self) -> Stop {
        self.drive::<false>()
    }

    /// Runs one instruction, even one under a breakpoint, or starts the next form.
    pub fn step(&mut self) -> Stop {
        self.drive::<true>()
    }

    fn drive<const STEP: bool>(&mut self) -> Stop {
        let stop = within_memory(|| {
            loop {
                if let Some(stop) = self.advance::<STEP>().or(STEP.then_some(Stop::Stepped)) {
                    return stop;
                }
            }
        });
        let stop = stop.unwrap_or_else(|| {
            // SAFETY: no value is in use.
            unsafe { self.vm.collect(true) };
            Stop::Failed(self.out_of_memory())
        });
        if matches!(stop, Stop::Exited(_) | Stop::Failed(_)) {
            (self.backlog.program, self.backlog.running) = (None, false);
            self.backlog.units.clear();
        }
        stop
    }

    fn advance<const STEP: bool>(&mut self) -> Option<Stop> {
        if self.backlog.running {
            // SAFETY: no value is in use.
            let exit = unsafe { if STEP { self.vm.step() } else { self.vm.interpret() } };
            return self.react(exit);
        }
        let Some(unit) = self.backlog.units.pop_front() else { return self.read_form() };
        match self.vm.compile(&self.frontend, &unit, UnitPosition::TopLevel) {
            Ok(thunk) => {
                self.backlog.running = true;
                // Starting a form is a call, and ticks like one.
                self.vm.clock.fuel -= 1;
                let transfer = self.vm.tail_call(thunk, &[]);
                // SAFETY: the thunk is on the stack now, and no other value is in use.
                let flow = unsafe { self.vm.continue_with(Ok(transfer), Value::FALSE) };
                self.after_compiling(flow)
            }
            Err(diagnostic) => Some(Stop::Failed(Failure::invalid(vec![diagnostic]))),
        }
    }

    /// Stops with `Stop::Compiled` if a debugger wants to see new code. If `flow` already stops the
    /// machine, that stop is enough.
    fn after_compiling(&mut self, flow: Flow) -> Option<Stop> {
        let stop = flow.and_then(|exit| self.react(*exit));
        stop.or(self.stop_on_compile.then_some(Stop::Compiled))
    }

    fn react(&mut self, exit: Exit) -> Option<Stop> {
        Some(match exit {
            Exit::Returned(value) => {
                self.backlog.running = false;
                let is_result = self.backlog.has_result && self.backlog.units.is_empty();
                return (self.backlog.shows_results && is_result)
                    .then(|| self.show_result(value))?;
            }
            Exit::Request(request) => return self.answer(request),
            Exit::Breakpoint => Stop::Breakpoint,
            Exit::Stepped => Stop::Stepped,
            Exit::Event => Stop::Events(self.take_events()),
            Exit::Deadline => {
                self.set_deadline(None);
                Stop::Deadline
            }
            Exit::Paused => {
                self.vm.pause.store(false, Ordering::Relaxed);
                Stop::Paused
            }
            Exit::OutOfMemory => Stop::Failed(self.out_of_memory()),
        })
    }

    fn read_form(&mut self) -> Option<Stop> {
        self.pure_expressions.clear();
        let Some(mut program) = self.backlog.program.take() else { return Some(Stop::Finished) };
        // SAFETY: no value is in use.
        let form = unsafe { self.expand(|frontend, host| frontend.next_form(&mut program, host)) };
        let Some(form) = form else { return Some(Stop::Finished) };
        // `define-module` moves on to another top level.
        self.backlog.top_level = Some(program.environment());
        self.backlog.program = Some(program);
        if form.has_errors() {
            // SAFETY: no value is in use.
            return Some(Stop::Failed(Failure::invalid(unsafe { self.reject(form) })));
        }
        self.warn(&form);
        self.backlog.units.extend(form.units().cloned());
        self.backlog.has_result = form.unit.is_some();
        None
    }

    /// Lets the front end work, with this machine to run its procedural macros.
    ///
    /// # Safety
    /// It may collect, so the caller must keep no value across the call.
    pub(crate) unsafe fn expand<T>(
        &mut self,
        work: impl FnOnce(&mut Frontend, &mut dyn MacroHost) -> T,
    ) -> T {
        let mut host = ProgramHost { vm: &mut self.vm, top_level: self.backlog.top_level };
        work(&mut self.frontend, &mut host)
    }

    /// Returns the errors of a form that will not run. The front end returns a bundled library's
    /// body only once, so those that the form imported are run now, for later forms to use.
    ///
    /// # Safety
    /// It may collect, so the caller must keep no value across the call.
    pub(crate) unsafe fn reject(
        &mut self,
        form: Form,
    ) -> Vec<segue_syntax::diagnostic::Diagnostic> {
        for unit in &form.needed {
            if self.is_bundled(unit[unit.root].span)
                && let Ok(thunk) = self.vm.compile(&self.frontend, unit, UnitPosition::TopLevel)
            {
                // SAFETY: by the caller's promise.
                let _ = unsafe { self.vm.call_nested(thunk, &[], None, &mut refuse) };
            }
        }
        form.diagnostics
    }

    fn warn(&mut self, form: &Form) {
        for warning in form.diagnostics.iter().filter(|it| it.severity == Severity::Warning) {
            let text = warning.render(self.sources(), false);
            self.vm
                .host
                .call(host::Request::Write { stream: Stream::ERROR, bytes: text.as_bytes() });
        }
    }

    /// Writes out buffered output. The error says what was lost.
    pub fn flush(&mut self) -> Result<(), String> {
        crate::library::ports::flush_all(&mut self.vm.context())
    }

    pub fn sources(&self) -> &Sources {
        self.frontend.sources()
    }

    pub fn stats(&self) -> Stats {
        Stats { bytes_allocated: self.vm.heap.bytes_allocated(), ..self.vm.stack.stats }
    }

    /// The ticks so far. Two runs of a program with the same input agree on every one.
    pub fn time(&self) -> u64 {
        self.vm.clock.now()
    }

    /// Asks for `Stop::Deadline`, once, right after the tick that makes it `time`.
    pub fn set_deadline(&mut self, time: Option<u64>) {
        self.vm.clock.deadline = time.unwrap_or(NEVER);
        self.vm.clock.refuel();
    }

    /// Setting this from any thread brings `Stop::Paused` within microseconds of running.
    pub fn pause_flag(&self) -> Arc<AtomicBool> {
        self.vm.pause.clone()
    }

    /// Asks for `Stop::Events` at the first instruction after any of these happens.
    pub fn watch_events(&mut self, kinds: &[EventKind]) {
        self.keep_code();
        self.vm.stack.events.watch(kinds);
    }

    /// The watched events that have happened since the last `Stop::Events`.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.vm.stack.events.take(&self.vm.code)
    }

    /// Narrows the events that are watched to those of the record with this id, or widens them again.
    pub fn watch_record(&mut self, record: Option<u64>) {
        self.vm.stack.events.only = record;
    }

    /// Asks for a stop, `Stop::Compiled` if there is no other, before any new code runs.
    pub fn watch_compilation(&mut self, watch: bool) {
        self.keep_code();
        self.stop_on_compile = watch;
    }

    /// From now on no code is freed and new code takes ever higher addresses, so a tool can keep them.
    fn keep_code(&mut self) {
        self.vm.retention.code = true;
        self.vm.code.close_gaps();
    }

    /// Lets variables that will not be read again keep their values until memory runs short, so that
    /// a debugger can show them. Otherwise the collector overwrites them. It also keeps all code.
    pub fn keep_dead_variables(&mut self, keep: bool) {
        self.keep_code();
        self.vm.retention.dead_variables = keep;
    }

    /// Sets or clears a breakpoint, and says whether there is an instruction at `address`.
    pub fn set_breakpoint(&mut self, address: Address, on: bool) -> bool {
        self.keep_code();
        self.vm.code.set_breakpoint(address, on)
    }
}
