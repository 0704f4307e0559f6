//! Who keeps a continuation alive, and how much memory it keeps alive in turn.
//!
//! One breadth-first walk from the variables finds a shortest path to every record. A list counts as
//! one step however long it is, since that is how a programmer thinks of it.

use super::{FrameView, RecordView};
use crate::code::{Address, Home, Instruction, Slot};
use crate::driver::Machine;
use crate::library::builtins::table_entries;
use crate::memory::heap::Visited;
use crate::memory::value::{Kind, Value};
use crate::stack::{Frame, StackRecord};
use rustc_hash::FxHashMap;
use segue_syntax::ir::GlobalId;
use segue_syntax::source::Span;

/// How many references to one record are kept.
const MAX_HOLDERS: usize = 4;
/// A longer path is shown by its variable and this many of its last steps.
const MAX_STEPS: usize = 8;
const KEY_LIMIT: usize = 30;

/// How a value is reached from the one before it, or else which root it is.
#[derive(Clone, Copy)]
enum Step {
    Global(GlobalId),
    /// The thread at this index of `Machine::threads`.
    Thread(u32),
    /// A slot, or a free variable, of a frame or closure that is at this address.
    Variable(Address, Home),
    /// A root that has no name in the program.
    Machine,
    Index(u32),
    /// What ends an improper list of this many pairs.
    Tail(u32),
    Field(u32),
    /// The value under this key of a table.
    Entry(Value),
    Key,
    Link,
    /// A part that has no name in the program.
    Inside,
}

/// A reference to a value: the index of the node that has it, unless it is a root, and how.
#[derive(Clone, Copy)]
struct Edge {
    from: Option<u32>,
    step: Step,
}

struct Node {
    value: Value,
    edge: Edge,
    /// The node at which its path starts.
    root: u32,
}

/// The shortest paths from variables to every record that the program can reach.
pub struct Holders<'m> {
    machine: &'m Machine,
    visited: Visited,
    nodes: Vec<Node>,
    holders: FxHashMap<u64, Vec<Edge>>,
    thread_names: Vec<String>,
    /// What to call each procedure whose frame is a root, by the frame's address.
    titles: std::cell::RefCell<FxHashMap<Address, String>>,
}

/// The value of a variable whose home holds `raw`.
pub(super) fn unboxed(raw: Value) -> Value {
    raw.as_kind(Kind::Cell).map_or(raw, |cell| cell.field(0))
}

impl<'m> Holders<'m> {
    /// This walks the heap.
    pub fn new(machine: &'m Machine) -> Self {
        let (vm, threads) = (&*machine.vm, machine.threads());
        let mut this = Holders {
            machine,
            visited: Visited::new(&vm.heap),
            nodes: Vec::new(),
            holders: FxHashMap::default(),
            thread_names: threads.iter().map(|thread| thread.name()).collect(),
            titles: Default::default(),
        };
        // The running frames are roots themselves, so no path leads through their records.
        for record in vm.stack.link().chain() {
            this.visited.insert(record.into());
        }
        for (thread, index) in threads.iter().zip(0..) {
            let record = thread.record.map_or(Value::FALSE, |it| it.record.into());
            this.reach(None, Step::Thread(index), record);
        }
        let is_own = |id: GlobalId| {
            let span = (id.0 < machine.frontend.global_count() as u32)
                .then(|| machine.frontend.global(id).span);
            span.flatten().is_some_and(|span: Span| !machine.is_bundled(span))
        };
        let globals = || (0..).map(GlobalId).zip(vm.roots.globals().iter().copied());
        globals()
            .filter(|it| is_own(it.0))
            .for_each(|(id, it)| this.reach(None, Step::Global(id), it));
        let is_written = |frame: &FrameView| !machine.is_bundled(frame.span());
        machine.frames().filter(is_written).for_each(|it| this.reach_frame(None, it.frame));
        let done = this.expand_from(0);

        // What only the libraries and the machine hold is named after them as a last resort.
        globals()
            .filter(|it| !is_own(it.0))
            .for_each(|(id, it)| this.reach_new(None, Step::Global(id), it));
        machine
            .frames()
            .filter(|it| !is_written(it))
            .for_each(|it| this.reach_frame(None, it.frame));
        let mut others: Vec<Value> =
            vm.roots.of_program().chain(vm.stack.register_values()).collect();
        for record in vm.stack.link().chain() {
            vm.memory().for_each_part(record.into(), |part| others.push(part));
        }
        others.into_iter().for_each(|value| this.reach_new(None, Step::Machine, value));
        this.expand_from(done);
        this
    }

    fn reach(&mut self, from: Option<u32>, step: Step, value: Value) {
        let value = unboxed(value);
        if let Some(record) = value.top_record() {
            let known = self.holders.entry(record.id()).or_default();
            known.extend((known.len() < MAX_HOLDERS).then_some(Edge { from, step }));
        }
        // A delimited continuation is no step of its own on the way to its top record.
        for value in value.as_slice().map(|it| it.top().into()).into_iter().chain([value]) {
            if self.visited.insert(value) {
                let root = from.map_or(self.nodes.len() as u32, |it| self.nodes[it as usize].root);
                self.nodes.push(Node { value, edge: Edge { from, step }, root });
            }
        }
    }

    /// Like `reach`, for a reference that is worth telling of only if there is no other.
    fn reach_new(&mut self, from: Option<u32>, step: Step, value: Value) {
        let is_known = |record: StackRecord| !self.visited.contains(record.into());
        if value.as_record().is_none_or(is_known) {
            self.reach(from, step, value);
        }
    }

    fn reach_frame(&mut self, from: Option<u32>, frame: Frame) {
        let code = &self.machine.vm.code;
        let address = code.info(frame.position(code)).origin;
        for slot in Slot::FIRST_ARGUMENT.0..frame.size() {
            let value = frame.get(code, slot).unwrap_or(Value::FALSE);
            self.reach(from, Step::Variable(address, Home::Slot(slot)), value);
        }
        self.reach_captures(from, frame.get(code, Slot::CLOSURE.0).unwrap_or(Value::FALSE));
    }

    fn reach_captures(&mut self, from: Option<u32>, value: Value) {
        let Some(closure) = value.as_closure() else { return };
        let entry = self.machine.vm.code.address(closure.entry() as *const Instruction);
        for (value, index) in (0..).map_while(|index| closure.free_variable(index)).zip(0..) {
            self.reach(from, Step::Variable(entry, Home::Free(index)), value);
        }
    }

    /// Follows the references of each node from the one at `next` on, and returns their new number.
    fn expand_from(&mut self, mut next: usize) -> usize {
        while let Some(&Node { value, .. }) = self.nodes.get(next) {
            self.expand(Some(next as u32), value);
            next += 1;
        }
        next
    }

    fn expand(&mut self, from: Option<u32>, value: Value) {
        let memory = self.machine.vm.memory();
        if let Some(mut pair) = value.as_pair() {
            for index in 0.. {
                self.reach(from, Step::Index(index), pair.car());
                match pair.cdr().as_pair() {
                    Some(next) if self.visited.insert(next.into()) => pair = next,
                    _ => return self.reach(from, Step::Tail(index + 1), pair.cdr()),
                }
            }
        } else if value.as_closure().is_some() {
            self.reach_captures(from, value);
        } else if let Some(entries) = table_entries(value) {
            for [_, key, value] in entries {
                self.reach(from, Step::Entry(key), value);
                self.reach(from, Step::Key, key);
            }
        } else if let Some(record) = value.as_record() {
            record.frames().for_each(|frame| self.reach_frame(from, frame));
            self.reach_new(from, Step::Link, record.next().map_or(Value::FALSE, Value::from));
            // Only the dynamic environment is new among these parts.
            let is_extent =
                |part: Value| part.as_kind(Kind::Extent).is_some() || part.as_record().is_some();
            memory.for_each_part(value, |part| {
                if is_extent(part) || record.origin().is_prompt() {
                    self.reach_new(from, Step::Inside, part);
                }
            });
        } else if let Some(object) = value.as_kind(Kind::Vector).or(value.as_kind(Kind::Instance)) {
            let step = if object.kind() == Kind::Vector { Step::Index } else { Step::Field };
            for (part, index) in object.fields().zip(0..).filter(|it| it.0.is_pointer()) {
                self.reach(from, step(index), part);
            }
        } else {
            memory.for_each_part(value, |part| self.reach_new(from, Step::Inside, part));
        }
    }

    fn variable_name(&self, address: Address, home: Home) -> Option<&'m str> {
        let variables = self.machine.procedure_at(address)?.variables.iter();
        let mut in_scope = variables.filter(|it| it.scope.contains(&address));
        in_scope.rfind(|it| it.home == home).map(|variable| variable.name.as_str())
    }

    /// The name of a root, and what to say after a path that starts there.
    fn describe_root(&self, step: Step) -> (String, String) {
        let machine = self.machine;
        match step {
            Step::Global(id) => {
                (machine.vm.roots.global_names()[id.0 as usize].as_str().into(), String::new())
            }
            Step::Thread(index) => {
                (format!("thread {}", self.thread_names[index as usize]), String::new())
            }
            Step::Variable(address, home) => {
                let title = || {
                    let procedure = machine.procedure_at(address);
                    procedure.map(|it| machine.short_title_of(it)).unwrap_or_default()
                };
                let mut titles = self.titles.borrow_mut();
                let name = self.variable_name(address, home).unwrap_or("a temporary");
                (name.into(), format!(" in {}", titles.entry(address).or_insert_with(title)))
            }
            _ => ("the machine".into(), String::new()),
        }
    }

    fn describe_step(&self, from: Value, step: Step) -> String {
        let machine = self.machine;
        match step {
            Step::Index(0)
                if from.cdr().is_some_and(|it| it.as_pair().is_none() && !it.is_null()) =>
            {
                ".car".into()
            }
            Step::Index(index) => format!("[{index}]"),
            Step::Tail(1) => ".cdr".into(),
            Step::Tail(count) => format!("[{count}..]"),
            Step::Field(index) => {
                let name = from.as_object().and_then(|it| machine.field_name(it, index as usize));
                format!(".{}", name.as_deref().unwrap_or("_"))
            }
            Step::Entry(key) => format!("[{}]", machine.show(key, KEY_LIMIT)),
            // To its user, a library's procedure such as `resume` is the continuation itself.
            Step::Variable(address, _)
                if from.as_closure().is_some()
                    && machine
                        .procedure_at(address)
                        .is_some_and(|it| machine.is_bundled(it.span)) =>
            {
                String::new()
            }
            Step::Variable(address, home) => {
                format!(".{}", self.variable_name(address, home).unwrap_or("_"))
            }
            Step::Key => ".key".into(),
            Step::Link => ".link".into(),
            _ => "._".into(),
        }
    }

    fn root_of(&self, edge: Edge) -> Step {
        edge.from
            .map_or(edge.step, |it| self.nodes[self.nodes[it as usize].root as usize].edge.step)
    }

    fn describe(&self, mut edge: Edge) -> String {
        let ((name, suffix), mut steps) = (self.describe_root(self.root_of(edge)), Vec::new());
        while let Some(from) = edge.from.map(|it| &self.nodes[it as usize]) {
            if steps.len() == MAX_STEPS {
                steps.push("…".into());
                break;
            }
            steps.push(self.describe_step(from.value, edge.step));
            edge = from.edge;
        }
        [name].into_iter().chain(steps.into_iter().rev()).chain([suffix]).collect()
    }

    /// Whether the part of the path to `edge` that would be shown leads through the record `id`.
    fn leads_through(&self, edge: Edge, id: u64) -> bool {
        let holder = |edge: Edge| edge.from.map(|it| &self.nodes[it as usize]);
        let mut holders = std::iter::successors(holder(edge), |it| holder(it.edge)).take(MAX_STEPS);
        holders.any(|it| it.value.top_record().is_some_and(|record| record.id() == id))
    }

    /// A few paths to the record with this id, shortest first: `ready[0]`, `cv.waiters[1]`.
    pub fn paths(&self, id: u64) -> Vec<String> {
        let mut paths: Vec<String> = Vec::new();
        let edges = self.holders.get(&id).into_iter().flatten().copied();
        // A record's references to itself do not keep it alive.
        for path in edges.filter(|&it| !self.leads_through(it, id)).map(|it| self.describe(it)) {
            paths.extend((!paths.contains(&path)).then_some(path));
        }
        paths
    }

    /// The variable at which the shortest path to the record with this id starts.
    pub fn variable(&self, id: u64) -> Option<String> {
        let (name, suffix) = self.describe_root(self.root_of(*self.holders.get(&id)?.first()?));
        Some(name + &suffix)
    }
}

impl Machine {
    /// For each group of records, the bytes that the program can reach only through suspended
    /// continuations. What several groups share is counted once, for the first of them.
    pub fn retained_bytes(&self, groups: &[Vec<RecordView>]) -> Vec<usize> {
        let (vm, memory) = (&*self.vm, self.vm.memory());
        let mut visited = Visited::new(&vm.heap);
        let mut pending: Vec<Value> = vm.stack.link().chain().map(Value::from).collect();
        pending.retain(|&record| visited.insert(record));
        let mut claim = |group: &Vec<RecordView>| -> Vec<Value> {
            group.iter().map(|it| it.record.into()).filter(|&it| visited.insert(it)).collect()
        };
        let groups: Vec<Vec<Value>> = groups.iter().map(&mut claim).collect();
        let mut roots: Vec<Value> =
            vm.roots.of_program().chain(vm.stack.register_values()).collect();
        self.running_frames().for_each(|it| it.frame.for_each_value(&vm.code, |it| roots.push(it)));
        pending.extend(roots.into_iter().filter(|&root| visited.insert(root)));
        let mut walk = |mut pending: Vec<Value>| {
            let mut words = 0;
            while let Some(value) = pending.pop() {
                words += match (value.as_object(), value.as_closure()) {
                    (Some(object), _) => {
                        1 + object.len() + value.as_record().map_or(0, StackRecord::size)
                    }
                    (_, Some(closure)) => {
                        2 + (0..).map_while(|at| closure.free_variable(at)).count()
                    }
                    _ => 2,
                };
                memory.for_each_part(value, |part| {
                    pending.extend(visited.insert(part).then_some(part))
                });
            }
            words * size_of::<Value>()
        };
        walk(pending);
        groups.into_iter().map(walk).collect()
    }
}
