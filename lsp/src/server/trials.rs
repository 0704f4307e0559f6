//! Which programs get a trial run and when, and how long a result holds.
//!
//! One trial runs at a time. A result is kept for as long as every file that its run read has the
//! text that it had then, so its places are always right.

use super::state::{State, Task};
use crate::trial::{Launch, Request, Trial, TrialResult};
use serde_json::{Value, json};
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// How many closed files of tests are run for the sake of one library.
const CLOSED_TESTS: usize = 8;

#[derive(Default)]
pub(super) struct Trials {
    /// The documents that were opened or saved, whose programs have yet to be found.
    touched: Vec<PathBuf>,
    queue: VecDeque<PathBuf>,
    running: Option<Trial>,
    /// By program.
    results: BTreeMap<PathBuf, Rc<TrialResult>>,
}

impl Trials {
    pub fn results(&self) -> impl Iterator<Item = &Rc<TrialResult>> {
        self.results.values()
    }

    /// The answer to `segue/trialStatus`.
    pub fn status(&self) -> Value {
        let running = self.running.as_ref().filter(|trial| !trial.has_ended());
        let finished = self.results().map(|it| json!({
            "program": it.launch.program.to_string_lossy(), "complete": it.is_complete, "failed": it.failure.is_some(),
        }));
        json!({
            "pending": self.touched.len() + self.queue.len() + self.running.iter().len(),
            "running": running.map(|trial| trial.launch.program.to_string_lossy()),
            "finished": Vec::from_iter(finished),
        })
    }

    pub fn put_back(&mut self, program: PathBuf) {
        self.queue.push_front(program);
    }

    pub fn has_work(&self) -> bool {
        !self.touched.is_empty()
            || self.running.as_ref().map_or(!self.queue.is_empty(), Trial::has_ended)
    }
}

impl State {
    /// Asks for trials of the programs that run the file at `path`.
    pub fn schedule_trials(&mut self, path: &Path) {
        if self.settings.allows_trials() && !self.trials.touched.iter().any(|it| it == path) {
            self.trials.touched.push(path.into());
        }
    }

    /// Forgets every trial, and starts again with the open documents.
    pub fn restart_trials(&mut self) {
        self.drop_results(|_, _| true);
        self.trials = Trials::default();
        for path in Vec::from_iter(self.documents.open.keys().cloned()) {
            self.schedule_trials(&path);
        }
    }

    /// Ends the trials that the user has outdated by editing the file at `path`.
    pub fn cancel_trials(&mut self, path: &Path) {
        self.trials.touched.retain(|touched| touched != path);
        if self.trials.running.is_some() || !self.trials.queue.is_empty() {
            let users = self.workspace.catalog.dependents(path);
            let is_outdated = |program: &PathBuf| program == path || users.contains(program);
            self.trials.queue.retain(|program| !is_outdated(program));
            self.trials.running.take_if(|trial| is_outdated(&trial.launch.program));
        }
    }

    /// Drops the results that a change to the file at `path` has outdated, or left with no reader.
    pub fn review_results(&mut self, path: &Path) {
        self.drop_results(|state, result| {
            let files = || result.sources.iter().map(|it| it.1);
            files().any(|file| file.path() == path)
                && !(state.is_current(result)
                    && files().any(|file| state.documents.open.contains_key(file.path())))
        });
    }

    fn is_current(&self, result: &TrialResult) -> bool {
        let mut files = result.sources.iter().map(|it| it.1);
        files.all(|file| self.workspace.text(file.path()).is_ok_and(|text| text == file.text()))
    }

    fn drop_results(&mut self, is_outdated: impl Fn(&State, &TrialResult) -> bool) {
        let outdated = self.trials.results().filter(|result| is_outdated(self, result));
        for result in Vec::from_iter(outdated.cloned()) {
            self.trials.results.remove(&result.launch.program);
            self.show_change_in(&result);
        }
    }

    /// Brings the editor up to date with a result that has just come or gone.
    fn show_change_in(&mut self, result: &TrialResult) {
        for span in result.failure.iter().map(|it| it.span).chain(result.failing_call) {
            self.recheck(result.path_of(span));
        }
        if !result.sites.is_empty() {
            self.refresh_status();
        }
    }

    /// Does one short piece of the work that [`Trials::has_work`] speaks of.
    pub fn advance_trials(&mut self) {
        if let Some(path) = self.trials.touched.pop() {
            for program in self.programs_that_run(&path) {
                self.trials.running.take_if(|trial| trial.launch.program == program);
                if !self.trials.queue.contains(&program) {
                    self.trials.queue.push_back(program);
                }
            }
        } else if let Some(trial) = self.trials.running.take() {
            let result = trial.finish();
            self.drop_results(|_, earlier| earlier.launch.program == result.launch.program);
            let is_open = |path: &Path| self.documents.open.contains_key(path);
            if result.sources.iter().any(|it| is_open(it.1.path())) && self.is_current(&result) {
                self.show_change_in(&result);
                self.trials.results.insert(result.launch.program.clone(), Rc::new(result));
            }
        } else if let Some(program) = self.trials.queue.pop_front() {
            self.in_progress = Some(Task::Trial(program.clone()));
            self.trials.running = self.start_trial(program);
        }
    }

    /// The open programs and the files of tests that run the file at `path`. If it is a library
    /// that none of those imports, its own body is all there is to try.
    fn programs_that_run(&self, path: &Path) -> Vec<PathBuf> {
        let catalog = &self.workspace.catalog;
        let mut programs = catalog.dependents(path);
        programs.insert(0, path.into());
        let roots = programs.iter().filter(|it| catalog.root_of(it) == *it);
        let is_program = |it: &&PathBuf| catalog.header(it).is_some_and(|it| it.is_program());
        let is_test = |it: &&PathBuf| catalog.header(it).is_some_and(|it| it.is_test());
        let (open, closed): (Vec<_>, Vec<_>) =
            roots.filter(is_program).partition(|it| self.documents.open.contains_key(*it));
        let tests = closed.into_iter().filter(is_test).take(CLOSED_TESTS);
        let mut chosen: Vec<_> = open.into_iter().chain(tests).cloned().collect();
        let own = catalog.root_of(path);
        if chosen.is_empty() {
            chosen.push(own.into());
        }
        // A file that its includer cannot make sense of is a program in its own right.
        if own != path && !chosen.iter().any(|it| it == path) {
            chosen.push(path.into());
        }
        chosen
    }

    fn start_trial(&mut self, program: PathBuf) -> Option<Trial> {
        let analysed = self.workspace.analyse(&program).ok().filter(|it| it.is_runnable())?;
        let folder = self.folders.iter().find(|folder| program.starts_with(folder));
        let cwd = folder.map(PathBuf::as_path).or(program.parent())?.to_path_buf();
        let buffers = self.documents.open.iter();
        let request = Request {
            launch: Launch { program, cwd, flags: self.flags() },
            buffers: buffers.map(|(path, it)| (path.clone(), it.source.text().into())).collect(),
            has_static_errors: analysed.analysis.has_errors(),
        };
        Trial::start(request)
            .map_err(|error| self.log(format!("cannot start a trial: {error}")))
            .ok()
    }
}
