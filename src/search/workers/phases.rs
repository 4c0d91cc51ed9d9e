//! The user's phases as a guide of the solver.

use fd_runtime::__private::Fact;
use fd_runtime::{Atom, Error, Var};

use crate::search::branching::{Branch, Brancher, Cursor, Obstacle, Phases};
use crate::search::cdcl::{Conflict, Guide, Solver, Step};
use crate::search::job::Job;
use crate::search::shared::Shared;

/// How far a level has come through the phases.
#[derive(Clone, Copy)]
struct Position {
    cursor: Cursor,
    /// The variable whose values this level tries in turn.
    enumerated: Option<Var>,
}

pub(super) struct PhaseGuide {
    pub brancher: Brancher,
    /// By phase: the selector of each of its choices.
    selectors: Vec<Vec<Var>>,
    /// By level, up to that of its latest decision.
    positions: Vec<Position>,
    /// If not, VSIDS decides, and the guide only keeps the weights of dom/wdeg up to date.
    pub is_followed: bool,
    /// The phase whose closure has made a choice, if that is why it has paused the search.
    phase_with_choice: Option<u16>,
}

impl PhaseGuide {
    pub fn new(solver: &Solver, seed: u64, shared: Shared) -> Self {
        let (strategy, first) = (shared.job.strategy, shared.presolved.first_phase);
        let mut brancher = Brancher::new(&solver.kernel, &strategy.phases, seed);
        // What the phases of a free search leave open is for VSIDS.
        if strategy.is_free && usize::from(first) < strategy.phases.list.len() {
            brancher.horizon = strategy.phases.list.len() as u16;
        }
        let positions =
            vec![Position { cursor: Cursor { phase: first, done: 0 }, enumerated: None }];
        Self {
            brancher,
            selectors: shared.presolved.selectors.clone(),
            positions,
            is_followed: true,
            phase_with_choice: None,
        }
    }

    /// Lets the next decision choose its variable anew.
    pub fn restart(&mut self, solver: &Solver) {
        self.positions
            .iter_mut()
            .skip(solver.backtrack_level())
            .for_each(|position| position.enumerated = None);
    }

    /// The last level of a solution whose decision is on a listed variable. The later ones only
    /// complete the solution.
    pub fn last_listing_level(&self, solver: &Solver, phases: &Phases) -> usize {
        self.positions[..solver.level()]
            .partition_point(|position| !phases.is_completion(position.cursor))
    }

    /// Ends the search if a closure has made a choice, and says whether one has.
    pub fn report_choice(&self, shared: Shared) -> bool {
        if let Some(phase) = self.phase_with_choice {
            let _ = shared.repository.phase_with_choice.set(phase);
            shared.finish();
        }
        self.phase_with_choice.is_some()
    }

    fn next(&mut self, solver: &Solver, phases: &Phases) -> Result<Step, Obstacle> {
        let (kernel, Position { cursor, enumerated }) =
            (&solver.kernel, &mut self.positions[solver.level()]);
        if let Some(x) = enumerated.filter(|&x| !kernel.context().is_fixed(x)) {
            return Ok(Step::Decide(
                self.brancher.enumerate(kernel.context(), phases, *cursor, x)?.atom(),
            ));
        }
        while let Some((decision, choice)) = self.brancher.decide(kernel, phases, *cursor)? {
            *cursor = decision.cursor;
            if choice.is_none() {
                let is_one_of_many =
                    matches!(decision.branch, Branch::EnumerateUp | Branch::EnumerateDown);
                *enumerated = is_one_of_many.then_some(decision.var);
                return Ok(Step::Decide(decision.atom()));
            }
            let Some(&selector) =
                self.selectors[usize::from(cursor.phase)].get(cursor.done as usize - 1)
            else {
                self.phase_with_choice = Some(cursor.phase);
                return Ok(Step::Pause);
            };
            if !kernel.context().is_fixed(selector) {
                cursor.done -= 1;
                return Ok(Step::Decide(Atom::at_most(selector, kernel.min(selector))));
            }
        }
        Ok(Step::ByActivity)
    }
}

impl Guide for PhaseGuide {
    fn decide(&mut self, solver: &mut Solver, job: Job) -> Result<Step, Error> {
        if !self.is_followed {
            return Ok(Step::ByActivity);
        }
        self.positions.truncate(solver.take_lowest_level() + 1);
        self.positions.resize(solver.level() + 1, self.positions[self.positions.len() - 1]);
        let step = self.next(solver, &job.strategy.phases);
        solver.counters.effort += std::mem::take(&mut self.brancher.effort);
        step.map_err(|obstacle| job.stop_at(obstacle))
    }

    fn note_conflict(&mut self, solver: &Solver, conflict: Conflict, facts: &[Fact]) {
        match conflict {
            Conflict::Propagator => self.brancher.weigh_failure(&solver.kernel),
            Conflict::Falsified(_) => self.brancher.weigh(facts.iter().map(|fact| fact.atom.var)),
        }
    }
}
