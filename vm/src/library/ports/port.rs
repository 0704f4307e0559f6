//! The layout of a port, and its life from opening to closing.

use super::custom::{OUTBOX_BYTES, Service};
use super::{Transcoder, ask, ask_about_file, reply};
use crate::host::{OpenMode, Request, Stream};
use crate::library::Context;
use crate::library::condition::{Result, Signal};
use crate::memory::heap::Heap;
use crate::memory::value::{Bytevector, Kind, Object, Text, Value};
use std::fmt;

#[derive(Clone, Copy)]
pub(crate) struct Port(Object);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capability {
    Input,
    Output,
    Textual,
    Binary,
}

#[derive(Clone, Copy)]
pub(super) enum Field {
    /// A bit for each [`Capability`].
    Capabilities,
    IsOpen,
    /// The host's stream, or false for a port on a string or bytevector.
    Stream,
    /// The file's name, or false.
    Name,
    /// A bytevector: input yet to be read, or all the output of a port that has no stream.
    Buffer,
    /// The bounds of what counts in the buffer.
    Start,
    End,
    /// Where in the file the host is to read or write next.
    Offset,
    /// Whether the host has reported an end of file that the program has yet to read.
    EndIsNext,
    /// Whether `read` has seen `#!fold-case`.
    FoldsCase,
    /// How far before the end of its buffer a port in memory has been set to write.
    Rewound,
    /// A [`Transcoder`], or false.
    Transcoder,
    /// For a transcoded port, the binary port that it replaced, which owns the file.
    Origin,
    /// For a custom port, the procedure that moves its bytes, and a port that gathers its output.
    Server,
    Outbox,
    /// What `(rnrs io ports)` knows about the port, or false.
    Attachment,
    /// The index in the buffer up to which the input is counted in the next two.
    Counted,
    /// The newlines read or written.
    Line,
    /// The characters since the last newline.
    Column,
}

const FIELDS: usize = Field::Column as usize + 1;

/// The words of allocation that an open file is charged as. Opening many files then brings on a
/// collection, which finds the unreachable ones so that they can be closed.
const FILE_WORDS: usize = 4096;

impl Value {
    pub fn as_port(self) -> Option<Port> {
        self.as_kind(Kind::Port).map(Port)
    }
}

impl From<Port> for Value {
    fn from(port: Port) -> Value {
        port.0.into()
    }
}

impl Port {
    /// A port with no stream. If it is for input, it reads `bytes`.
    pub fn in_memory(heap: &mut Heap, capabilities: &[Capability], bytes: &[u8]) -> Port {
        let port = Port(heap.object(Kind::Port, &[Value::FALSE; FIELDS]));
        let buffer = heap.bytevector(bytes);
        port.set(heap, Field::Buffer, buffer);
        port.set(heap, Field::IsOpen, Value::TRUE);
        port.set_count(heap, Field::End, bytes.len());
        port.set_capabilities(heap, capabilities);
        port
    }

    pub fn set_capabilities(self, heap: &mut Heap, capabilities: &[Capability]) {
        let bits = capabilities.iter().map(|&capability| 1 << capability as usize).sum();
        self.set_count(heap, Field::Capabilities, bits);
    }

    /// A textual port that goes on from where this one is. This one counts as closed.
    pub fn transcoded(self, heap: &mut Heap, transcoder: Transcoder) -> Port {
        let port = Port(heap.object(Kind::Port, &self.0.fields().collect::<Vec<_>>()));
        let directions =
            [Capability::Input, Capability::Output].into_iter().filter(|&it| self.can(it));
        port.set_capabilities(heap, &directions.chain([Capability::Textual]).collect::<Vec<_>>());
        port.set(heap, Field::Origin, self.into());
        if Some(transcoder) != Transcoder::new(0, 0, 0) {
            port.set_transcoder(heap, transcoder);
        }
        self.detach(heap);
        port
    }

    pub(super) fn origin(self) -> Option<Port> {
        self.get(Field::Origin).as_port()
    }

    pub fn attachment(self) -> Value {
        self.get(Field::Attachment)
    }

    pub fn attach(self, heap: &mut Heap, attachment: Value) {
        self.set(heap, Field::Attachment, attachment);
    }

    pub(super) fn on_stream(
        heap: &mut Heap,
        capabilities: &[Capability],
        stream: Stream,
        name: Value,
    ) -> Port {
        let port = Port::in_memory(heap, capabilities, &[]);
        port.set_count(heap, Field::Stream, stream.0 as usize);
        port.set(heap, Field::Name, name);
        port
    }

    /// `content` is [`Capability::Textual`] or [`Capability::Binary`].
    pub fn open_file(
        cx: &mut Context,
        file: Text,
        mode: OpenMode,
        content: Capability,
    ) -> Result<Port> {
        let path = &file.to_string();
        let stream = ask_about_file(cx, Request::Open { path, mode }, file, reply!(Opened))?;
        let direction = if mode == OpenMode::Read { Capability::Input } else { Capability::Output };
        let name = cx.heap.string(path);
        let port = Port::on_stream(cx.heap, &[direction, content], stream, name);
        cx.heap.own_resource(port.0, stream.0);
        cx.heap.charge(FILE_WORDS);
        Ok(port)
    }

    /// Closing a closed port does nothing.
    pub fn close(self, cx: &mut Context) -> Result<()> {
        if self.is_custom() {
            return Err(self.needs(Service::Close));
        }
        let was_open = self.is_open();
        self.set(cx.heap, Field::IsOpen, Value::FALSE);
        match self.stream() {
            Some(stream) if was_open => self.ask(cx, Request::Close(stream), reply!(Done)),
            _ => Ok(()),
        }
    }

    pub fn can(self, capability: Capability) -> bool {
        self.count(Field::Capabilities) & (1 << capability as usize) != 0
    }

    pub fn is_open(self) -> bool {
        self.get(Field::IsOpen).is_true()
    }

    /// The port `given`, or else the current port for `direction`. Fails unless the port is open
    /// and supports `direction` and `content`.
    pub fn choose(
        cx: &mut Context,
        given: Option<Value>,
        direction: Capability,
        content: Option<Capability>,
    ) -> Result<Port> {
        let current = cx.roots.port_parameters[usize::from(direction == Capability::Output)];
        let value = given.unwrap_or_else(|| cx.parameter_value(current));
        let is_able = |port: &Port| port.can(direction) && content.is_none_or(|it| port.can(it));
        let port = value.as_port().filter(is_able);
        let port = port.filter(|port| port.is_open()).ok_or_else(|| {
            let sort = match content {
                _ if port.is_some() => "an open",
                Some(Capability::Textual) => "a textual",
                Some(_) => "a binary",
                None => "an",
            };
            let direction = if direction == Capability::Input { "input" } else { "output" };
            Signal::wrong_type(&format!("{sort} {direction} port"), value)
        })?;
        port.drain(OUTBOX_BYTES)?;
        Ok(port)
    }

    /// Whether the host reads or writes it, as it does a file or a standard stream.
    pub fn is_on_stream(self) -> bool {
        self.stream().is_some()
    }

    /// The name of its file, or false.
    pub fn file_name(self) -> Value {
        let is_file = self.stream().is_some_and(|it| !it.is_standard());
        if is_file { self.get(Field::Name) } else { Value::FALSE }
    }

    pub(super) fn stream(self) -> Option<Stream> {
        self.get(Field::Stream).as_fixnum().map(|number| Stream(number as u32))
    }

    pub(super) fn ask<T>(
        self,
        cx: &mut Context,
        request: Request<'_>,
        pick: fn(crate::host::Reply) -> Option<T>,
    ) -> Result<T> {
        ask(cx, request, Some(self.into()), pick)
    }

    pub(super) fn get(self, field: Field) -> Value {
        self.0.field(field as usize)
    }

    pub(super) fn set(self, heap: &mut Heap, field: Field, value: Value) {
        heap.set_field(self.0, field as usize, value);
    }

    /// A count that has never been set is zero.
    pub(super) fn count(self, field: Field) -> usize {
        self.get(field).as_fixnum().unwrap_or(0) as usize
    }

    pub(super) fn set_count(self, heap: &mut Heap, field: Field, count: usize) {
        self.set(heap, field, Value::fixnum(count as i64));
    }

    pub(super) fn buffer(self) -> Bytevector {
        self.get(Field::Buffer).as_bytevector().expect("a port's buffer is a bytevector")
    }

    /// How many bytes are in the buffer.
    pub(super) fn buffered(self) -> usize {
        self.count(Field::End) - self.count(Field::Start)
    }

    /// A copy of the first `length` bytes in the buffer.
    pub(super) fn front(self, length: usize) -> Vec<u8> {
        let start = self.count(Field::Start);
        self.buffer().cells()[start..start + length].iter().map(|byte| byte.get()).collect()
    }

    /// Adds `bytes` to the end of the buffer, in amortised linear time.
    pub(super) fn append(self, heap: &mut Heap, bytes: &[u8]) -> Result<()> {
        let old = self.buffer();
        if self.count(Field::End) + bytes.len() > old.cells().len() {
            self.count_lines(heap);
            let kept = &old.cells()[self.count(Field::Start)..self.count(Field::End)];
            let needed = 2 * kept.len() + bytes.len().max(32);
            if needed > old.cells().len() && !heap.has_room_for(needed) {
                return Err(Signal::error("out of memory for the contents of", &[self.into()]));
            }
            let new = if needed > old.cells().len() { heap.blank_bytevector(needed) } else { old };
            new.cells().iter().zip(kept).for_each(|(to, from)| to.set(from.get()));
            self.set(heap, Field::Buffer, new.into());
            self.set_count(heap, Field::Start, 0);
            self.set_count(heap, Field::Counted, 0);
            self.set_count(heap, Field::End, kept.len());
        }
        let end = self.count(Field::End);
        self.buffer().cells()[end..].iter().zip(bytes).for_each(|(to, &byte)| to.set(byte));
        self.set_count(heap, Field::End, end + bytes.len());
        Ok(())
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = if self.is_open() { "" } else { "closed " };
        let content = if self.can(Capability::Textual) { "" } else { "binary " };
        let direction = match (self.can(Capability::Input), self.can(Capability::Output)) {
            (true, true) => "input/output",
            (true, false) => "input",
            (false, _) => "output",
        };
        write!(f, "#<{state}{content}{direction} port")?;
        match self.get(Field::Name).as_text() {
            Some(name) => write!(f, " {name}>"),
            None => f.write_str(">"),
        }
    }
}
