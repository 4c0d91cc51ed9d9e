//! One thread's depth-first search. It is a series of *rounds*, each a tree from the root: there
//! is one more for each restart, and for each neighbourhood of a large-neighbourhood search.

use fd_runtime::{Error, Kernel, Mark};

use super::explorer::{Event, Explorer};
use crate::search::Solution;
use crate::search::branching::{Cursor, Objective};
use crate::search::job::{Goal, Job};
use crate::search::neighbourhood_size::GrowingNeighbourhoods;

pub(in crate::search) struct Rounds {
    pub(super) explorer: Explorer,
    /// The state before the current round.
    root: Option<Mark>,
    round: u64,
    /// Where the branching begins in each round.
    pub start: Cursor,
}

impl Rounds {
    pub fn new(kernel: &Kernel, job: Job, seed: u64) -> Self {
        let explorer = Explorer::new(kernel, &job.strategy.phases, seed);
        Self { explorer, root: None, round: 0, start: Cursor::default() }
    }

    /// Searches on in the current round, or from the root if none is open. An optimisation leaves
    /// its solutions with the monitor.
    pub fn search(
        &mut self,
        goal: Goal,
        kernel: &mut Kernel,
        job: Job,
    ) -> Result<Vec<Solution>, Error> {
        let found = match goal {
            Goal::Best(objective) => self.optimize(kernel, job, objective).map(|()| Vec::new()),
            _ => self.enumerate(goal, kernel, job),
        };
        self.explorer.flush(kernel, job.monitor);
        found
    }

    fn enumerate(
        &mut self,
        goal: Goal,
        kernel: &mut Kernel,
        job: Job,
    ) -> Result<Vec<Solution>, Error> {
        let mut found = Vec::new();
        while self.next(kernel, job)? && goal.collect(job, &mut found, || Solution::of(kernel)) {}
        Ok(found)
    }

    /// Puts the kernel back as it was before the current round.
    pub fn rewind(&mut self, kernel: &mut Kernel) -> Result<(), Error> {
        self.root.take().map_or(Ok(()), |root| kernel.undo(root))
    }

    /// Opens a round that branches from `cursor` on, and may have `budget` failures.
    pub fn begin(
        &mut self,
        kernel: &mut Kernel,
        job: Job,
        cursor: Cursor,
        budget: u64,
    ) -> Result<(), Error> {
        self.rewind(kernel)?;
        // An alternative of a choice is posted, which a small store cannot take.
        let has_choices = job.strategy.phases.list.iter().any(|phase| phase.of_vars().is_none());
        self.root = Some(if has_choices { kernel.mark() } else { kernel.mark_root() });
        job.monitor.bound_objective(kernel);
        self.explorer.start(cursor, budget, job);
        Ok(())
    }

    fn restart(&mut self, kernel: &mut Kernel, job: Job) -> Result<(), Error> {
        let budget = job.strategy.restarts.map_or(u64::MAX, |restarts| restarts.cutoff(self.round));
        self.explorer.stats.restarts += u64::from(self.round > 0);
        self.round += 1;
        self.begin(kernel, job, self.start, budget)
    }

    /// Moves to the next solution, if there is one.
    fn next(&mut self, kernel: &mut Kernel, job: Job) -> Result<bool, Error> {
        if self.root.is_none() {
            self.restart(kernel, job)?;
        }
        self.explorer.cut_completions(kernel, &job.strategy.phases);
        loop {
            match self.explorer.advance(kernel, job)? {
                Event::Cutoff => self.restart(kernel, job)?,
                Event::Exhausted => return Ok(false),
                Event::Solution => {
                    // Another restart would find this solution again.
                    self.explorer.budget = u64::MAX;
                    self.explorer.stats.solutions += 1;
                    return Ok(true);
                }
            }
        }
    }

    /// Offers ever better solutions to the monitor, until the last is proven to be the best.
    fn optimize(
        &mut self,
        kernel: &mut Kernel,
        job: Job,
        objective: Objective,
    ) -> Result<(), Error> {
        if self.root.is_none() {
            self.restart(kernel, job)?;
        }
        loop {
            let event = self.explorer.advance(kernel, job)?;
            match event {
                Event::Exhausted => return Ok(()),
                Event::Solution => offer(kernel, job, objective),
                Event::Cutoff => {}
            }
            if job.strategy.follows_best {
                self.explorer.brancher.follow(kernel, job.monitor.best());
            }
            if let Some((failures, best)) =
                job.strategy.lns.and_then(|n| Some((n, job.monitor.best()?)))
            {
                return self.search_neighbourhoods(kernel, job, objective, failures, best);
            }
            if event == Event::Cutoff || job.strategy.restart_on_solution {
                self.restart(kernel, job)?;
            }
        }
    }

    fn search_neighbourhoods(
        &mut self,
        kernel: &mut Kernel,
        job: Job,
        objective: Objective,
        failures: u64,
        mut best: Solution,
    ) -> Result<(), Error> {
        let mut rounds = GrowingNeighbourhoods::new(failures, job.parameters());
        loop {
            self.explorer.stats.restarts += 1;
            self.begin(kernel, job, Cursor::default(), rounds.next_failures(job.parameters()))?;
            let mut is_whole_problem = true;
            for x in job.strategy.phases.listed() {
                if !self.explorer.brancher.random.chance(rounds.size.free_share)
                    && kernel.contains(x, best[x])
                {
                    is_whole_problem = false;
                    let _ = kernel.narrow(|cx| cx.fix(x, best[x]));
                }
                self.explorer.brancher.effort += 1;
            }
            match self.explorer.advance(kernel, job)? {
                Event::Solution => offer(kernel, job, objective),
                Event::Exhausted if is_whole_problem => return Ok(()),
                event => rounds.size.adapt(event == Event::Cutoff),
            }
            best = job.monitor.best().unwrap_or(best);
        }
    }
}

fn offer(kernel: &Kernel, job: Job, objective: Objective) {
    job.monitor.offer(objective.cost(kernel.min(objective.var)), None, || Solution::of(kernel));
}
