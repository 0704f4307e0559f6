//! Ports, and the program's side of the host interface.
//!
//! A port is plain words in the heap, so a checkpoint restores it with everything else. Every port
//! carries bytes, and a textual one reads and writes them as UTF-8 unless it has a transcoder.

mod custom;
mod input;
mod lines;
mod output;
mod port;
mod position;
mod read;
mod transcoder;
mod unread;

pub(crate) use port::{Capability, Port};
pub(crate) use transcoder::Transcoder;

use crate::host::{Reply, Request, Stream};
use crate::library::Context;
use crate::library::condition::{ErrorKind, Request as Ending, Result, Signal};
use crate::memory::heap::Heap;
use crate::memory::value::{Text, Value};

const STANDARD: [(Stream, Capability, &str); 3] = [
    (Stream::INPUT, Capability::Input, "stdin"),
    (Stream::OUTPUT, Capability::Output, "stdout"),
    (Stream::ERROR, Capability::Output, "stderr"),
];

/// A new port on the standard stream with this number.
pub(crate) fn standard(heap: &mut Heap, index: usize, content: &[Capability]) -> Option<Port> {
    let &(stream, direction, name) = STANDARD.get(index)?;
    let name = heap.string(name);
    Some(Port::on_stream(heap, &[content, &[direction]].concat(), stream, name))
}

/// Makes the standard ports and their parameters.
pub(crate) fn initialise(cx: &mut Context) {
    for index in 0..STANDARD.len() {
        let port = standard(cx.heap, index, &[Capability::Textual, Capability::Binary]);
        cx.roots.port_parameters[index] = cx.make_parameter(port.map_or(Value::FALSE, Value::from));
    }
}

/// Tells the host of the files that the last collection found unreachable.
pub(crate) fn release_unreachable(cx: &mut Context) {
    for file in cx.heap.dead_resources.drain(..) {
        cx.host.release(Stream(file));
    }
}

/// Writes out all buffered output: when the program ends, and before anything else writes to the
/// terminal. The error says what was lost. A closed pipe is no loss.
pub(crate) fn flush_all(cx: &mut Context) -> std::result::Result<(), String> {
    match cx.host.call(Request::FlushAll) {
        Reply::Failed(why) => Err(why),
        _ => Ok(()),
    }
}

/// Asks the host, and takes its answer out of the reply with `pick`. A failure is a file error
/// about `subject`, or a general one if there is none.
pub(crate) fn ask<T>(
    cx: &mut Context,
    request: Request<'_>,
    subject: Option<Value>,
    pick: fn(Reply) -> Option<T>,
) -> Result<T> {
    match (cx.host.call(request), subject) {
        (Reply::PipeClosed, _) => Err(Box::new(Signal::Request(Ending::Exit(0)))),
        (Reply::Failed(why), Some(it)) => Err(Signal::of_kind(ErrorKind::File, why + ":", &[it])),
        (Reply::Failed(why), None) => Err(Signal::error(why, &[])),
        (reply, _) => {
            pick(reply).ok_or_else(|| Signal::error("the host's reply makes no sense", &[]))
        }
    }
}

/// As [`ask`], about the file at `path`. A failure says whether the file is missing.
pub(crate) fn ask_about_file<T>(
    cx: &mut Context,
    request: Request<'_>,
    path: Text,
    pick: fn(Reply) -> Option<T>,
) -> Result<T> {
    ask(cx, request, Some(path.into()), pick).map_err(|mut signal| {
        if let Signal::Error { kind, .. } = &mut *signal
            && cx.host.call(Request::FileExists(&path.to_string())) == Reply::Truth(false)
        {
            *kind = ErrorKind::MissingFile;
        }
        signal
    })
}

/// The `pick` argument of [`ask`] for one variant of [`Reply`].
macro_rules! reply {
    (Done) => {
        |reply| (reply == $crate::host::Reply::Done).then_some(())
    };
    ($variant:ident) => {
        |reply| if let $crate::host::Reply::$variant(answer) = reply { Some(answer) } else { None }
    };
}

pub(crate) use reply;
