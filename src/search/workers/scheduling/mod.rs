//! Local search over schedules, for a problem that has resources.
//!
//! `reader` and `disjunctions` read the problem as a `project`, and `construction` makes a first
//! schedule. If the objective is a makespan, `tabu` improves on that in a shop, after `dispatching`
//! in a large one, and `lists` does elsewhere. The worker only proposes: the whole model completes
//! its best schedule, and decides whether that is a solution. If it is not, the whole model delays
//! tasks until it is.

mod construction;
mod disjunctions;
mod dispatching;
mod graph;
mod lists;
mod project;
mod reader;
mod serial;
mod tabu;

use fd_runtime::Error;

use super::Worker;
use super::proposer::Proposer;
use crate::parameters::Parameters;
use crate::search::shared::Shared;
use crate::support::random::Random;
use project::Project;
use serial::{Generator, Schedule};

/// A local search for a shorter schedule.
trait Improver: Send {
    /// Requires a schedule that keeps to the precedences.
    fn start_from(&mut self, project: &Project, schedule: &Schedule);

    /// Makes one move, replaces `best` if that gives a shorter schedule, and gives its effort.
    fn step(
        &mut self,
        project: &Project,
        best: &mut Schedule,
        parameters: &Parameters,
        random: &mut Random,
    ) -> u64;

    /// Whether tabu search should take over.
    fn is_exhausted(&self) -> bool {
        false
    }
}

pub(super) struct Scheduling {
    proposer: Proposer,
    random: Random,
    search: Option<Search>,
}

struct Search {
    project: Project,
    improver: Box<dyn Improver>,
    /// The shortest schedule that it has, which misses deadlines if it has none that keeps them.
    best: Schedule,
    /// The makespan that a schedule must reach to be proposed.
    target: i64,
}

impl Scheduling {
    pub fn new(seed: u64) -> Self {
        Self { proposer: Proposer::default(), random: Random::new(seed), search: None }
    }

    /// Reads the problem, and proposes a first schedule.
    fn begin(&mut self, shared: Shared) -> Result<f64, Error> {
        let Some(project) = Project::read(&shared.presolved.problem, shared.objective()) else {
            return self.proposer.retire();
        };
        let mut generator = Generator::new(&project);
        let best = construction::construct(&project, &mut generator, shared.job)?;
        self.proposer.effort += generator.steps;
        let reached = propose(&project, &best, &mut self.proposer, shared)?;
        let Some(last) = project.makespan else { return self.proposer.retire() };
        let improver: Box<dyn Improver> = match project.is_shop() {
            true if project.activities.len() >= shared.job.parameters().fewest_dispatched => {
                Box::new(dispatching::Dispatching::default())
            }
            true => Box::new(tabu::TabuSearch::default()),
            false => Box::new(lists::ListAnnealing::new(&project, shared.job.parameters())),
        };
        let target = reached.map_or(
            project.activities[last].deadline.min(best.makespan + best.makespan.abs()),
            |own| own - 1,
        );
        let search = self.search.insert(Search { project, improver, best, target });
        search.aim_at(target);
        search.improver.start_from(&search.project, &search.best);
        Ok(0.0)
    }
}

/// Gives the makespan of the solution that comes of a schedule, if one does.
fn propose(
    project: &Project,
    schedule: &Schedule,
    proposer: &mut Proposer,
    shared: Shared,
) -> Result<Option<i64>, Error> {
    let values = project.values(&schedule.starts, &schedule.modes);
    if proposer.propose(&values, shared)? {
        return Ok(Some(schedule.makespan));
    }
    let repaired = proposer.repair(&values, shared)?;
    Ok(repaired
        .zip(project.makespan)
        .and_then(|(solution, last)| solution.get(project.activities[last].start)))
}

impl Search {
    /// Measures the best schedule anew, with the arcs for the deadlines before `target`.
    fn aim_at(&mut self, target: i64) {
        self.project.aim_at(target);
        let last = self.project.makespan.expect("there is an objective");
        self.best.starts[last] = Generator::release(&self.project, &self.best, last);
        self.best.measure(&self.project);
    }

    /// Searches until the worker has spent this much effort. It gives the best schedule on the way
    /// that reaches the target.
    fn improve(
        &mut self,
        end: u64,
        proposer: &mut Proposer,
        random: &mut Random,
        shared: Shared,
    ) -> Result<Option<Schedule>, Error> {
        let (mut found, mut target) = (None, self.target);
        while proposer.effort <= end {
            shared.job.poll()?;
            if self.improver.is_exhausted() {
                self.improver = Box::new(tabu::TabuSearch::default());
                self.improver.start_from(&self.project, &self.best);
            }
            let before = self.best.makespan;
            proposer.effort +=
                self.improver.step(&self.project, &mut self.best, shared.job.parameters(), random);
            if self.best.makespan < before && self.best.makespan <= target {
                let had_deadlines = self.project.has_deadlines();
                if had_deadlines {
                    self.aim_at(i64::MIN);
                    proposer.effort += 4 * self.best.starts.len() as u64;
                }
                (found, target) = (Some(self.best.clone()), self.best.makespan - 1);
                if had_deadlines {
                    self.aim_at(target);
                    self.improver.start_from(&self.project, &self.best);
                }
            }
        }
        Ok(found)
    }

    /// The schedule of the incumbent, if another worker has found that since the last call.
    fn news(&self, proposer: &mut Proposer, shared: Shared) -> Option<Schedule> {
        let (activities, problem) = (&self.project.activities, &shared.presolved.problem);
        let starts =
            proposer.news(&Vec::from_iter(activities.iter().map(|own| own.start)), shared)?;
        let values = shared.incumbent()?.values;
        let is_present = |mode: &project::Mode| {
            mode.presence.is_none_or(|x| problem.has(x) && values.get(x.index()) == Some(&1))
        };
        let modes = activities
            .iter()
            .map(|own| own.modes.iter().position(is_present))
            .collect::<Option<_>>()?;
        let mut schedule = Schedule { starts, modes, makespan: 0 };
        schedule.measure(&self.project);
        let keeps_order = (0..activities.len()).all(|own| {
            self.project.makespan == Some(own)
                || schedule.starts[own] >= Generator::release(&self.project, &schedule, own)
        });
        (keeps_order && schedule.makespan <= self.target).then_some(schedule)
    }
}

impl Worker for Scheduling {
    fn name(&self) -> &'static str {
        "scheduling"
    }

    fn least_share(&self, shared: Shared) -> Option<f64> {
        self.proposer.share(shared)
    }

    fn work(&mut self, shared: Shared) -> Result<f64, Error> {
        let Some(search) = &mut self.search else { return self.begin(shared) };
        if let Some(schedule) = search.news(&mut self.proposer, shared) {
            (search.target, search.best) = (schedule.makespan - 1, schedule);
            search.aim_at(search.target);
            search.improver.start_from(&search.project, &search.best);
        }
        let end = self.proposer.effort + self.proposer.turn(shared);
        if let Some(found) = search.improve(end, &mut self.proposer, &mut self.random, shared)? {
            let reached = propose(&search.project, &found, &mut self.proposer, shared)?;
            search.target = reached.map_or(search.target, |own| search.target.min(own - 1));
            if reached != Some(found.makespan) {
                // A longer schedule may suffer less from the constraints that were not understood.
                search.best.makespan = search.target + 1;
            }
        }
        Ok(0.0)
    }

    fn effort(&self) -> u64 {
        self.proposer.effort
    }

    fn start_effort(&self, _: Shared) -> u64 {
        0
    }
}
