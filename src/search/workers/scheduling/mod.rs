//! Local search over schedules, for a problem that has resources.
//!
//! `project` reads the problem, and `construction` makes a first schedule. If the objective is a makespan, `tabu` improves
//! on that in a shop, and `lists` elsewhere. The worker only proposes: the whole model completes its best schedule, and
//! decides whether that is a solution.

mod construction;
mod lists;
mod project;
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
}

pub(super) struct Scheduling {
    proposer: Proposer,
    random: Random,
    search: Option<Search>,
}

struct Search {
    project: Project,
    improver: Box<dyn Improver>,
    best: Schedule,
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
        let mut best = construction::construct(&project, &mut generator, shared.job)?;
        self.proposer.effort += generator.steps;
        let is_accepted =
            self.proposer.propose(&project.values(&best.starts, &best.modes), shared)?;
        if project.makespan.is_none() {
            return self.proposer.retire();
        }
        let mut improver: Box<dyn Improver> = match project.is_shop() {
            true => Box::new(tabu::TabuSearch::default()),
            false => Box::new(lists::ListAnnealing::new(&project, shared.job.parameters())),
        };
        improver.start_from(&project, &best);
        best.makespan += i64::from(!is_accepted);
        self.search = Some(Search { project, improver, best });
        Ok(0.0)
    }
}

impl Search {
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
        let keeps_order = (0..activities.len())
            .all(|own| schedule.starts[own] >= Generator::release(&self.project, &schedule, own));
        (keeps_order && schedule.makespan < self.best.makespan).then_some(schedule)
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
            search.improver.start_from(&search.project, &schedule);
            search.best = schedule;
        }
        let (Search { project, improver, best }, end) =
            (search, self.proposer.effort + self.proposer.turn(shared));
        let proposed = best.clone();
        while self.proposer.effort <= end {
            shared.job.poll()?;
            self.proposer.effort +=
                improver.step(project, best, shared.job.parameters(), &mut self.random);
        }
        if best.makespan < proposed.makespan
            && !self.proposer.propose(&project.values(&best.starts, &best.modes), shared)?
        {
            *best = proposed;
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
