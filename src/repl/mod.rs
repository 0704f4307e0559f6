//! `segue repl`: reads, evaluates and prints, at a terminal or from a pipe.

mod brackets;
mod editor;
mod host;
mod piped;

use crate::UNCAUGHT;
use crate::arguments::MachineFlags;
use crate::terminal::{self, fail};
use segue_syntax::Name;
use segue_syntax::source::{FileKind, SourceFile};
use segue_vm::{Machine, Stop};
use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::rc::Rc;
use std::sync::atomic::Ordering;

const BANNER: &str =
    concat!("Segue ", env!("CARGO_PKG_VERSION"), ". Tab completes, Ctrl-C stops, Ctrl-D leaves.\n");

/// Where both the forms and the program's own input come from. `None` is the end of it, and
/// Ctrl-C is [`io::ErrorKind::Interrupted`].
trait Input {
    /// Whole forms, unless the input ends first. `names` gives the words to complete from.
    fn entry(&mut self, names: &mut dyn FnMut() -> Vec<Name>) -> io::Result<Option<String>>;

    /// A line for the program, with its ending. `prompt` is already on the screen.
    fn line(&mut self, prompt: &str) -> io::Result<Option<Vec<u8>>>;
}

pub fn run(flags: &MachineFlags) -> u8 {
    let at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    session(flags, at_terminal).unwrap_or_else(|error| fail(UNCAUGHT, error))
}

fn session(flags: &MachineFlags, at_terminal: bool) -> io::Result<u8> {
    let input: Rc<RefCell<dyn Input>> = match at_terminal {
        true => Rc::new(RefCell::new(editor::LineEditor::new()?)),
        false => Rc::new(RefCell::new(piped::Piped)),
    };
    let host = host::ReplHost::new(input.clone());
    let interrupted_read = host.interrupted.clone();
    let mut machine = Machine::new(&flags.options(), Box::new(host))?;
    let pause = machine.pause_flag();
    if at_terminal {
        // The editor takes this signal for itself when it is made, so this must come after.
        let pause = pause.clone();
        ctrlc::set_handler(move || pause.store(true, Ordering::Relaxed))
            .map_err(io::Error::other)?;
        terminal::print(BANNER.as_bytes());
    }
    let (mut entries, mut has_failed) = (0, false);
    let ending = loop {
        let text = match input.borrow_mut().entry(&mut || machine.bound_names()) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            text => text?,
        };
        let Some(text) = text else {
            break Stop::Exited(if has_failed && !at_terminal { UNCAUGHT.into() } else { 0 });
        };
        entries += 1;
        pause.store(false, Ordering::Relaxed);
        let file = SourceFile::new(format!("<entry {entries}>"), FileKind::Scratch, text);
        let stop = machine.interact(file);
        if at_terminal {
            machine.finish_line();
        }
        if let Err(lost) = machine.flush() {
            fail(UNCAUGHT, lost);
            has_failed = true;
        }
        match (stop, interrupted_read.take()) {
            (stop @ Stop::Exited(_), _) => break stop,
            (Stop::Paused, _) => terminal::report(" interrupted\n"),
            (Stop::Failed(_), true) => terminal::report("interrupted\n"),
            (Stop::Failed(failure), false) => {
                terminal::report(machine.report(&failure, terminal::colour(io::stderr())));
                has_failed = true;
            }
            _ => {}
        }
    };
    Ok(crate::run::finish(flags, &mut machine, &ending))
}
