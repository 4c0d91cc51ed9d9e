//! Presolve rewrites a problem to a simpler one, and postsolve turns a solution of that into one of
//! the original.
//!
//! It has two stages. [`presolve`] is a few quick passes, which every search makes. [`strengthen`]
//! has all the rules and runs them to a fixpoint, for a search that has turned out to be long.
//!
//! | file | rule | stage |
//! |---|---|---|
//! | `indexicals` | states a user's indexical by its meaning | first |
//! | `resources` | drops a resource that was posted again with more tasks | first |
//! | `simplify`, `equivalences`, `duplicates`, `half_reification` | what their names say | both |
//! | `probing` | narrows domains | second |
//! | `coefficients` | tightens linear constraints | second |
//! | `clauses` | subsumption, and variable elimination by resolution | second |
//! | `cliques`, `encodings`, `counts`, `transitivity`, `workloads` | add what several constraints imply together | second |
//! | `symmetry` | keeps one of each set of symmetric solutions | second |
//!
//! A variable that is *pinned* stays in the problem, and each other one may be eliminated. The values
//! that the pinned variables take together in solutions are the same before and after, unless the
//! caller [wants](Wanted) only one solution.

mod clauses;
mod cliques;
mod coefficients;
mod counts;
mod duplicates;
mod encodings;
mod equivalences;
mod half_reification;
mod indexicals;
mod locks;
mod postsolve;
mod probing;
mod resources;
mod simplify;
mod symmetry;
#[cfg(test)]
mod tests;
mod transitivity;
mod workloads;

use fd_runtime::{Context, Error, Var};

use crate::parameters::Parameters;
use crate::problem::{Kind, Problem};
use equivalences::{Affine, Usage};
pub(crate) use indexicals::lower as lower_indexicals;
pub(crate) use postsolve::Postsolve;

/// The variables that presolve must keep.
#[derive(Clone, Copy)]
pub(crate) enum Pinned<'a> {
    /// All those of the problem as it was given.
    All,
    These(&'a [Var]),
}

/// The solutions that presolve must keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    All,
    Any,
    /// One for each value of this objective, which must be pinned.
    Best(Var),
}

struct Presolver<'a> {
    problem: Problem,
    pinned: Vec<Var>,
    wanted: Wanted,
    /// By variable.
    usage: Vec<Usage>,
    /// By variable: what it was replaced by, if it was.
    replacements: Vec<Option<Affine>>,
    postsolve: Postsolve,
    /// The steps that are left for the rules of the second stage. A step takes about a nanosecond.
    budget: u64,
    parameters: &'a Parameters,
    /// It is asked whether the search has reached a limit.
    limits: &'a Context,
}

/// A rule of the second stage, which gives the number of variables and constraints that it has changed.
type Rule<'a> = fn(&mut Presolver<'a>) -> Result<usize, Error>;

/// About the steps of one rule and of the simplification after it, for each unit of a problem's size.
const STEPS_OF_PASS: u64 = 60;

/// The simpler problem, and the way back. It is [`Error::Inconsistent`] if presolve finds that
/// there is no solution.
pub(crate) fn presolve(
    mut problem: Problem,
    pinned: Pinned,
    parameters: &Parameters,
    limits: &Context,
) -> Result<(Problem, Postsolve), Error> {
    let posted_vars = problem.var_count();
    lower_indexicals(&mut problem, parameters.lowering, limits)?;
    let mut presolver =
        Presolver::new(problem, (pinned, posted_vars), Wanted::All, parameters, limits);
    presolver.settle()?;
    presolver.drop_outgrown_resources()?;
    if parameters.half_reification {
        presolver.halve_reifications()?;
    }
    Ok((presolver.problem, presolver.postsolve))
}

/// The second stage, for a problem that [`presolve`] has given. It takes about `budget` nanoseconds
/// at most. The result is `None` if it has changed too little to be worth a new start of the search.
pub(crate) fn strengthen(
    problem: Problem,
    (pinned, wanted): (Pinned, Wanted),
    budget: u64,
    parameters: &Parameters,
    limits: &Context,
) -> Result<Option<(Problem, Postsolve)>, Error> {
    let (given_vars, parts) =
        (problem.var_count(), problem.vars().count() + problem.constraints.len());
    let mut own = Presolver {
        budget,
        ..Presolver::new(problem, (pinned, given_vars), wanted, parameters, limits)
    };
    // These come first, since a rule that runs out of steps can treat like parts differently.
    let additions = own.apply(&[
        (parameters.counts, Presolver::add_remainders),
        (parameters.like_items, Presolver::count_like_items),
        (parameters.workloads, Presolver::add_workloads),
        (parameters.encodings, Presolver::link_encodings),
        (parameters.symmetry && own.wanted != Wanted::All, Presolver::break_symmetries),
        (parameters.transitivity, Presolver::add_transitivity),
    ])?;
    let mut changes = 0;
    for round in 0..parameters.strengthening_rounds {
        let news = own.apply(&[
            (parameters.coefficients, Presolver::tighten_coefficients),
            (parameters.probing && round < parameters.probing_rounds, Presolver::probe),
            (parameters.subsumption || parameters.resolution, Presolver::simplify_clauses),
        ])?;
        changes += news;
        if news == 0 {
            break;
        }
    }
    changes += own.apply(&[(parameters.cliques, Presolver::merge_cliques)])?;
    if additions == 0 && changes as f64 <= parameters.least_change * parts as f64 {
        return Ok(None);
    } else if parameters.half_reification {
        own.halve_reifications()?;
    }
    Ok(Some((own.problem, own.postsolve)))
}

impl<'a> Presolver<'a> {
    /// [`Pinned::All`] stands for the first `given_vars` variables.
    fn new(
        problem: Problem,
        (pinned, given_vars): (Pinned, usize),
        wanted: Wanted,
        parameters: &'a Parameters,
        limits: &'a Context,
    ) -> Self {
        let reads_anything =
            |kind: &Kind| matches!(kind, Kind::Opaque(opaque) if opaque.is_handwritten);
        let (pinned, wanted) = match pinned {
            Pinned::These(vars)
                if !problem.constraints.iter().any(|own| reads_anything(&own.kind)) =>
            {
                (vars.to_vec(), wanted)
            }
            _ => (problem.vars().take_while(|x| x.index() < given_vars).collect(), Wanted::All),
        };
        let (usage, replacements, postsolve) = Default::default();
        Self {
            problem,
            pinned,
            wanted,
            usage,
            replacements,
            postsolve,
            budget: 0,
            parameters,
            limits,
        }
    }

    /// Simplifies each constraint, and eliminates what that shows to be equal. Afterwards no constraint
    /// mentions a variable that was eliminated, and `usage` is up to date.
    fn settle(&mut self) -> Result<(), Error> {
        self.usage = equivalences::usage(&self.problem, self.limits)?;
        self.pinned.iter().for_each(|x| self.usage[x.index()] = Usage::Pinned);
        self.replacements.resize(self.problem.var_count(), None);
        let Parameters { presolve_rounds, equivalences, duplicates, .. } = *self.parameters;
        // A variable that a pass eliminates is still in the constraints before that place, so the last
        // pass eliminates none.
        for round in 0..=presolve_rounds {
            let (is_last, eliminated) = (round == presolve_rounds, self.postsolve.len());
            self.simplify(equivalences && !is_last)?;
            let has_eliminated = self.postsolve.len() > eliminated;
            let has_merged =
                duplicates && !is_last && !has_eliminated && self.merge_duplicates()?;
            if !has_eliminated && !has_merged {
                break;
            }
        }
        Ok(())
    }

    /// Runs the rules that are switched on, as far as the budget goes, and gives the sum of their changes.
    fn apply(&mut self, rules: &[(bool, Rule<'a>)]) -> Result<usize, Error> {
        let mut total = 0;
        for (_, rule) in rules.iter().filter(|rule| rule.0) {
            if !self.spend(STEPS_OF_PASS * self.problem.size())? {
                break;
            } else if self.usage.is_empty() {
                self.settle()?;
            }
            let changes = rule(self)?;
            if changes > 0 {
                self.spend(3 * STEPS_OF_PASS * self.problem.size())?;
                self.settle()?;
            }
            total += changes;
        }
        Ok(total)
    }

    /// Takes steps from the budget, and says whether it had them.
    fn spend(&mut self, steps: u64) -> Result<bool, Error> {
        self.limits.poll(steps as usize)?;
        let has_them = steps <= self.budget;
        self.budget = self.budget.saturating_sub(steps);
        Ok(has_them)
    }

    /// By variable: the number of constraints that mention it, each as often as it does.
    fn occurrences(&self) -> Result<Vec<u32>, Error> {
        let mut counts = vec![0; self.problem.var_count()];
        for constraint in &self.problem.constraints {
            self.limits.poll(4 * constraint.size())?;
            constraint.for_each_var(|x| counts[x.index()] += 1);
        }
        Ok(counts)
    }
}
