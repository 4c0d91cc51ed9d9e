//! Core-guided search, which raises the bound on a weighted sum.
//!
//! It assumes that each term has its least value. A *core* is a set of those assumptions that has no
//! solution, so the sum of its terms is at least 1 more. That sum gets a variable, and takes over the
//! least of their weights (Andres et al.'s OLL, as Gange et al. adapted it to integers). Heavy terms are
//! assumed first, and a new sum only once the others have a solution.

use std::collections::HashSet;

use fd_runtime::__private::{Atom, to_bound};
use fd_runtime::{Error, Literal, MAX_VALUE};

use super::objective::{Flattened, Penalty};
use super::searcher::{Outcome, Round, Searcher};
use crate::constraints::linear::{Relation, Sum};
use crate::search::branching::Objective;
use crate::search::job::Job;

/// The conflicts of a round that looks for a core, and of one that only tries to improve it.
const CONFLICTS: u64 = 300;
const FEW_CONFLICTS: u64 = 20;
/// A core of more terms than this is not minimised.
const LONGEST_MINIMISED: usize = 40;

pub(super) struct Cores {
    cost: Flattened,
    /// The terms from this place on are new sums, which are not yet assumed.
    active: usize,
    /// Lighter terms are not yet assumed.
    threshold: i64,
    /// Whether there is no more to gain.
    pub is_done: bool,
}

impl Cores {
    pub fn new(cost: Flattened) -> Self {
        let threshold = cost.penalties.iter().map(|term| term.weight).max().unwrap_or(1);
        Self { active: cost.penalties.len(), cost, threshold, is_done: false }
    }

    /// Passes the bound on to the objective, and limits each term to what the gap leaves it.
    /// Requires the root.
    pub fn tighten(&self, searcher: &mut Searcher, objective: Objective) -> Result<(), Error> {
        let (solver, penalties) = (&mut searcher.solver, &self.cost.penalties);
        let cx = solver.kernel.context();
        let least = Vec::from_iter(penalties.iter().map(|term| term.cost.least_cost(cx)));
        let products = penalties
            .iter()
            .zip(&least)
            .map(|(term, &least)| i128::from(term.weight) * i128::from(least));
        let bound = self.cost.constant + products.sum::<i128>();
        let gap = i128::from(objective.greatest_cost(cx)) - bound;
        solver.assume(!objective.at_most(to_bound(bound - 1).clamp(-MAX_VALUE, MAX_VALUE - 1)))?;
        for (term, least) in penalties.iter().zip(least).filter(|(term, _)| term.weight > 0) {
            let most = to_bound(i128::from(least) + gap / i128::from(term.weight));
            if most < term.cost.greatest_cost(solver.kernel.context()) {
                solver.assume(term.cost.at_most(most))?;
            }
        }
        Ok(())
    }

    /// Searches for one core. Requires the root.
    pub fn step(&mut self, searcher: &mut Searcher, job: Job) -> Result<Outcome, Error> {
        let cx = searcher.solver.kernel.context();
        let is_assumed =
            |term: &&Penalty| term.weight >= self.threshold && !cx.is_fixed(term.cost.var);
        let assumptions = self.cost.penalties[..self.active]
            .iter()
            .filter(is_assumed)
            .map(|term| term.is_least(cx));
        let outcome = searcher.search(job, Round::strict(assumptions.collect(), CONFLICTS))?;
        match outcome {
            Outcome::Refuted(core) => return self.refine(searcher, job, core),
            Outcome::Solution => self.assume_more(),
            // The bound on the cost can leave the assumptions no solution that is easy to find.
            Outcome::Cutoff if self.active < self.cost.penalties.len() => self.assume_more(),
            _ => {}
        }
        Ok(outcome)
    }

    fn assume_more(&mut self) {
        let weights = self.cost.penalties.iter().map(|term| term.weight);
        if self.active < weights.len() {
            self.active = weights.len();
        } else {
            let lighter = weights.filter(|&weight| 0 < weight && weight < self.threshold).max();
            self.is_done = lighter.is_none();
            self.threshold = lighter.map_or(1, |weight| (weight / 2).max(1));
        }
    }

    /// Drops from a core what a short search shows to be needless, and makes the rest a term.
    fn refine(
        &mut self,
        searcher: &mut Searcher,
        job: Job,
        mut core: Vec<Atom>,
    ) -> Result<Outcome, Error> {
        let mut needed = Vec::new();
        while (2..=LONGEST_MINIMISED).contains(&(core.len() + needed.len()))
            && let Some(tried) = core.pop()
        {
            let rest = [&needed[..], &core[..]].concat();
            match searcher.search(job, Round::strict(rest, 1))? {
                Outcome::Refuted(smaller) => core.retain(|atom| smaller.contains(atom)),
                Outcome::Exhausted => return Ok(Outcome::Exhausted),
                Outcome::Solution => {
                    searcher.offer_solution(job);
                    needed.push(tried);
                }
                Outcome::Cutoff => needed.push(tried),
            }
        }
        core.extend(needed);
        searcher.restart(job)?;
        let cost = match *core {
            [only] => {
                searcher.solver.assume(!only)?;
                self.cost
                    .penalties
                    .iter()
                    .find(|term| term.cost.var == only.var)
                    .map(|term| term.cost)
            }
            _ => self.add_sum(searcher, &core)?,
        };
        cost.map_or(Ok(Outcome::Cutoff), |cost| exhaust(searcher, job, cost, FEW_CONFLICTS))
    }

    fn add_sum(
        &mut self,
        searcher: &mut Searcher,
        core: &[Atom],
    ) -> Result<Option<Objective>, Error> {
        // A term whose least value has risen since has paid for the core already.
        if core.iter().any(|&atom| searcher.solver.is_true(!atom)) {
            return Ok(None);
        }
        let (cx, vars) = (
            searcher.solver.kernel.context(),
            HashSet::<_>::from_iter(core.iter().map(|atom| atom.var)),
        );
        let mut members = Vec::from_iter(
            self.cost.penalties.iter_mut().filter(|term| vars.contains(&term.cost.var)),
        );
        let weight = members.iter().map(|term| term.weight).min().unwrap_or(0);
        let least: i128 = members.iter().map(|term| i128::from(term.cost.least_cost(cx))).sum();
        let width =
            members.iter().map(|term| i128::from(term.cost.greatest_cost(cx))).sum::<i128>()
                - least;
        if width == 0 {
            return Err(Error::Inconsistent);
        } else if width > 1 << 50 {
            self.is_done = true;
            return Ok(None);
        }
        let terms = Vec::from_iter(members.iter().map(|term| (term.cost.cost(1), term.cost.var)));
        members.iter_mut().for_each(|term| term.weight -= weight);
        let var = searcher.solver.define((1, width as i64), |model, sum| {
            let difference = Sum::of_terms(terms.iter().copied().chain([(-1, sum)]), -least);
            difference.reify(model, Relation::Equal, Literal::TRUE, Literal::FALSE)
        })?;
        searcher.add_var(var);
        let cost = Objective { var, maximize: false };
        self.cost.penalties.push(Penalty { weight, cost });
        self.cost.constant += i128::from(weight) * least;
        Ok(Some(cost))
    }
}

/// Raises the least value of one term, in growing steps, for as long as that is easy.
pub(super) fn exhaust(
    searcher: &mut Searcher,
    job: Job,
    cost: Objective,
    conflicts: u64,
) -> Result<Outcome, Error> {
    let mut step = 0;
    loop {
        searcher.restart(job)?;
        let cx = searcher.solver.kernel.context();
        let limit = cost.least_cost(cx).saturating_add(step);
        if limit >= cost.greatest_cost(cx) {
            return Ok(Outcome::Cutoff);
        }
        match searcher.search(job, Round::strict(vec![cost.at_most(limit)], conflicts))? {
            Outcome::Refuted(_) => step = 2 * step + 1,
            outcome => return Ok(outcome),
        }
        searcher.restart(job)?;
        searcher.solver.assume(!cost.at_most(limit))?;
    }
}
