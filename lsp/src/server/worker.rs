//! The thread that owns the state. Messages come first, then diagnostics, then indexing.

use super::outbox::Outbox;
use super::state::State;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

/// How often the snapshots of stopped programs are looked at.
const LIVE_INTERVAL: Duration = Duration::from_millis(100);

type Job = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub(super) struct Jobs(Sender<Job>);

impl Jobs {
    pub fn add(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        // The worker ends only when no sender is left.
        let _ = self.0.send(Box::new(job));
    }
}

pub(super) fn start(library_paths: Vec<PathBuf>, outbox: Outbox) -> io::Result<Jobs> {
    let (sender, jobs) = channel::<Job>();
    std::thread::Builder::new().name("analysis".into()).stack_size(16 << 20).spawn(move || {
        let mut state = State::new(library_paths, outbox);
        loop {
            let wait = if state.has_chores() { Duration::ZERO } else { LIVE_INTERVAL };
            let job = match jobs.recv_timeout(wait) {
                Ok(job) => job,
                Err(RecvTimeoutError::Timeout) => Box::new(State::do_chore),
                Err(RecvTimeoutError::Disconnected) => break,
            };
            // The texts survive a panic, and all else is made from them again.
            if catch_unwind(AssertUnwindSafe(|| job(&mut state))).is_err() {
                state.workspace.forget_analyses();
            }
        }
    })?;
    Ok(Jobs(sender))
}
