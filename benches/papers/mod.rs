//! The section `papers`: the experiments of the one-shot and thermometer papers, the costs that the
//! stack promises, and a sweep of its sizes. The Scheme programs are beside this file.

mod costs;
mod experiment;
mod one_shot;
mod queens;
mod sweep;
mod threads;

use crate::report::Report;
use crate::{Bench, Result};

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    one_shot::run(bench, report)?;
    threads::run(bench, report)?;
    queens::run(bench, report)?;
    sweep::run(bench, report)?;
    costs::run(bench, report)
}
