//! A walk over everything that the program can reach, which moves nothing. It finds the live
//! continuations for tools, and in debug builds checks the heap after each collection.

use super::Space;
use super::bitmap::Bitmap;
use crate::stack::Record;
use crate::state::Vm;
use crate::value::{Object, Value};

struct Marks {
    space: Space,
    bits: Bitmap,
}

impl Marks {
    fn new(space: Space) -> Marks {
        Marks { space, bits: Bitmap::new(space.used()) }
    }

    /// Marks `address`, and says whether it is the first time.
    #[inline(always)]
    fn mark(&mut self, address: *mut Value) -> bool {
        let filled = self.space.start..self.space.next;
        assert!(filled.contains(&address), "a pointer to {address:?} is outside the heap");
        self.bits.insert((address as usize - self.space.start as usize) / 8)
    }
}

impl Vm {
    /// Visits each record that the program can reach. What only a debugger holds is left out.
    pub fn for_each_live_record(&self, mut visit: impl FnMut(Record)) {
        self.for_each_live_object(|it| {
            Value::from(it).as_record().into_iter().for_each(&mut visit)
        });
    }

    /// The same for every record, and every other object that holds values.
    pub fn for_each_live_object(&self, mut visit: impl FnMut(Object)) {
        let mut marks = [Marks::new(self.heap.old), Marks::new(self.heap.nursery)];
        let mut reach = |pending: &mut Vec<Value>, value: Value| {
            let address = value.address();
            if value.is_pointer() && marks[self.heap.is_young(address) as usize].mark(address) {
                pending.push(value);
            }
        };
        let pending = &mut Vec::new();
        let registers = [self.stack.link, self.stack.dynamic, self.stack.prompt];
        let roots = self.roots.of_program().chain(registers).chain(self.port_parameters);
        roots.for_each(|root| reach(pending, root));
        for frame in self.segment_frames() {
            frame.for_each_value(&self.code, |value| reach(pending, value));
        }
        while let Some(value) = pending.pop() {
            if let Some(pair) = value.as_pair() {
                reach(pending, pair.cdr());
                reach(pending, pair.car());
            } else if let Some(closure) = value.as_closure() {
                let free = (0..).map_while(|index| closure.free_variable(index));
                free.for_each(|value| reach(pending, value));
            } else if let Some(record) = value.as_record() {
                value.as_object().into_iter().for_each(&mut visit);
                record.references().for_each(|field| reach(pending, field.get()));
                for frame in record.frames() {
                    frame.for_each_value(&self.code, |value| reach(pending, value));
                }
            } else if let Some(object) = value.as_object().filter(|it| it.kind().holds_values()) {
                visit(object);
                object.fields().for_each(|value| reach(pending, value));
            }
        }
    }

    /// Panics unless every reachable pointer is into the heap and every record is well formed.
    #[cfg(debug_assertions)]
    pub(super) fn verify_heap(&self) {
        use crate::stack::Status;
        self.for_each_live_record(|record| {
            let (size, capacity) = (record.size.get() as usize, record.capacity.get() as usize);
            match record.status.get() {
                Status::Shot => assert_eq!(capacity, 0, "a shot record keeps no frames"),
                Status::OneShot => assert!(size <= capacity),
                Status::Promoted | Status::MultiShot => assert_eq!(size, capacity),
            }
            assert!(
                size == 0 || (self.heap.old.start..self.heap.old.next).contains(&record.base.get())
            );
            assert!(size > 0 || record.is(Status::Shot) || !record.origin.is_incidental());
            for frame in record.frames() {
                let closure = frame.get(&self.code, 1).and_then(Value::as_closure);
                assert!(closure.is_some(), "a frame of record {} has no closure", record.id);
            }
        });
    }
}
