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

#[cfg(test)]
mod tests {
    use crate::fixture::path;

    #[test]
    fn a_job_that_panics_loses_no_text_and_no_later_job() {
        let jobs = super::start(Vec::new(), tokio::sync::mpsc::unbounded_channel().0).unwrap();
        let (sender, answer) = std::sync::mpsc::channel();
        jobs.add(|state| state.workspace.set_text(&path("a.scm"), Some("(car)".into())));
        jobs.add(|_| panic!("on purpose"));
        jobs.add(move |state| {
            let analysed = state.workspace.analyse(&path("a.scm")).unwrap();
            sender.send(analysed.analysis.findings[0].diagnostic.code).unwrap();
        });
        assert_eq!(answer.recv(), Ok("arity"));
    }
}
