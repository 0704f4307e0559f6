//! The thread that owns the state. Messages come first, and background work when there are none.

use super::outbox::Outbox;
use super::state::State;
use crate::Flags;
use crate::analysis::Interrupted;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

/// How long the worker waits for a message before it looks at trials and stopped programs.
const IDLE_INTERVAL: Duration = Duration::from_millis(100);

type Job = Box<dyn FnOnce(&mut State) + Send>;

#[derive(Clone)]
pub(super) struct Jobs {
    sender: Sender<Job>,
    /// Set by each new job. It stops a macro that is running for background work, which is retried.
    is_waiting: Arc<AtomicBool>,
}

impl Jobs {
    pub fn add(&self, job: impl FnOnce(&mut State) + Send + 'static) {
        // The worker ends only when no sender is left.
        let _ = self.sender.send(Box::new(job));
        self.is_waiting.store(true, Ordering::SeqCst);
    }
}

pub(super) fn start(flags: Flags, outbox: Outbox) -> io::Result<Jobs> {
    let (sender, queue) = channel::<Job>();
    let jobs = Jobs { sender, is_waiting: Arc::default() };
    let is_waiting = jobs.is_waiting.clone();
    std::thread::Builder::new().name("analysis".into()).stack_size(16 << 20).spawn(move || {
        let mut state = State::new(flags, outbox);
        loop {
            is_waiting.store(false, Ordering::SeqCst);
            let is_busy = state.has_background_work();
            let wait = if is_busy { Duration::ZERO } else { IDLE_INTERVAL };
            let (job, interrupt): (Job, _) = match queue.recv_timeout(wait) {
                Ok(job) => (job, Arc::default()),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(_) if is_busy => (Box::new(State::work_in_background), is_waiting.clone()),
                Err(_) => (Box::new(State::idle), Arc::default()),
            };
            state.workspace.interrupt = interrupt;
            match catch_unwind(AssertUnwindSafe(|| job(&mut state))) {
                Err(cause) if cause.is::<Interrupted>() => state.resume_later(),
                // The texts survive a panic, and all else is made from them again.
                Err(_) => state.workspace.forget_analyses(),
                Ok(()) => {}
            }
            state.in_progress = None;
        }
    })?;
    Ok(jobs)
}

#[cfg(test)]
mod tests {
    use crate::fixture::path;

    #[test]
    fn a_job_that_panics_loses_no_text_and_no_later_job() {
        let jobs = super::start(crate::Flags::default(), tokio::sync::mpsc::unbounded_channel().0)
            .unwrap();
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
