//! The workers of the search that learns. Each is one way to find solutions or to prove bounds.
//!
//! | worker | does |
//! |---|---|
//! | `complete` | searches the whole problem. It alone can be relied on to finish |
//! | `neighbourhoods` | keeps a part of the best solution, and searches the rest |
//! | `cores` | raises the bound from sets of the objective's terms that cannot all be least |
//! | `relaxation` | searches with the linear relaxation as a propagator |
//! | `lns` | the neighbourhoods that `Labeling::lns` asks for |
//!
//! A new one implements [`Worker`], joins the list in [`team`], and has its numbers in `parameters.rs`.

mod complete;
mod cores;
mod lns;
mod neighbourhoods;
mod phases;
mod relaxation;

use fd_runtime::Error;

use super::job::Job;
use super::shared::Shared;

pub(super) trait Worker: Send {
    /// What the progress reports and the statistics call it.
    fn name(&self) -> &'static str;

    /// Its share of the work while it gains nothing, beside 1 for the complete search. It is `None` while it has
    /// nothing to do.
    fn least_share(&self, shared: Shared) -> Option<f64>;

    /// Takes one turn, of a few milliseconds if other workers are waiting. It gives its solutions and bounds to `shared`.
    ///
    /// The result is its gain, which is 0 for a turn that brought nothing and 1 for one that is worth as much work as the
    /// complete search gets. It is [`Error::Inconsistent`] once the worker has proven that no more solutions are left.
    fn work(&mut self, shared: Shared) -> Result<f64, Error>;

    /// The effort of all its turns so far.
    fn effort(&self) -> u64;

    /// About how much effort it takes to get ready. By default that is the loading of a solver.
    fn start_effort(&self, shared: Shared) -> u64 {
        shared.job.parameters().load_effort * shared.presolved.size
    }
}

/// The workers of one thread. With several threads, every other one is left to the complete search alone.
pub(super) fn team(job: Job, thread: usize) -> Vec<Box<dyn Worker>> {
    let (strategy, parameters) = (job.strategy, job.parameters());
    let (seed, is_helper) = (strategy.seed.wrapping_add(thread as u64), thread % 2 == 1);
    let is_mixed = strategy.is_free
        && strategy.phases.objective.is_some()
        && (is_helper || strategy.threads <= 1);
    let share = if is_mixed && is_helper { parameters.helper_share } else { 1.0 };
    let mut team: Vec<Box<dyn Worker>> =
        vec![Box::new(complete::Complete::new(seed, share, thread == 0 && parameters.race))];
    if let Some(failures) = strategy.lns.filter(|_| strategy.phases.objective.is_some()) {
        team.push(Box::new(lns::Lns::new(seed, failures)));
    } else if is_mixed {
        let others: [(bool, Box<dyn Worker>); 3] = [
            (parameters.neighbourhoods, Box::new(neighbourhoods::Neighbourhoods::new(seed))),
            (parameters.cores, Box::new(cores::Cores::new(seed))),
            (parameters.relaxation, Box::new(relaxation::Relaxation::new(seed))),
        ];
        team.extend(others.into_iter().filter_map(|(is_on, worker)| is_on.then_some(worker)));
    }
    team
}
