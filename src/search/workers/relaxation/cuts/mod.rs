//! Finds *cuts*: rows that every solution satisfies, and the solution of the relaxation does not.
//!
//! | file | cuts |
//! |---|---|
//! | `rounding` | mixed-integer rounding of rows, and of rows of the tableau |
//! | `covers`, `cliques`, `zero_half` | from the 0/1 columns of any rows |
//! | `routes`, `dimensions` | subtours, capacities and time windows |
//! | `energy` | the work that must fit on a resource |
//! | `convex` | tangents of squares and powers |
//!
//! Floating point only chooses which cut to try. Each is then derived in integers, from the bounds
//! at the root.

mod cliques;
mod convex;
mod covers;
mod dimensions;
mod energy;
mod rounding;
mod routes;
mod zero_half;

use fd_runtime::{Context, Error, Var};

use super::lp::Lp;
use super::program::{Program, Row, Sum};

use crate::parameters::Parameters;
use crate::problem::Problem;
use crate::search::branching::Objective;
use crate::search::cdcl::Solver;
use crate::support::random::Random;
use crate::support::sort::Sort;

pub(super) use dimensions::Dimension;
pub(super) use routes::Graph;

/// The least by which a cut must be violated, and the least distance from the solution to it.
const LEAST_VIOLATION: f64 = 1e-3;
const LEAST_EFFICACY: f64 = 1e-5;

/// One search for cuts.
struct Round<'r> {
    program: &'r Program,
    /// The solution of the relaxation.
    point: &'r [f64],
    cx: &'r Context,
    /// Each with its *efficacy*, which is its distance from that.
    found: Vec<(f64, Row)>,
    /// About the terms that have been read.
    steps: usize,
}

impl<'r> Round<'r> {
    fn new(program: &'r Program, point: &'r [f64], solver: &'r Solver) -> Self {
        Self { program, point, cx: solver.kernel.context(), found: Vec::new(), steps: 0 }
    }

    /// Takes `sum ≤ 0` if that is violated, and says whether it is.
    fn offer(&mut self, sum: Sum) -> bool {
        self.steps += 32 * sum.terms.len();
        let cut = self.program.row(sum, false).map(|cut| (cut.value(self.point), cut));
        let cut = cut
            .filter(|own| own.0 > LEAST_VIOLATION)
            .map(|(violation, cut)| (violation / cut.norm(), cut));
        cut.filter(|own| own.0 > LEAST_EFFICACY).map(|own| self.found.push(own)).is_some()
    }

    /// Counts some steps, with an eye on the limits.
    fn spend(&mut self, steps: usize) -> Result<(), Error> {
        self.steps += steps;
        self.cx.poll(steps)
    }

    /// The most efficacious cuts, of which no two are nearly parallel (Wesselmann and Suhl, 2012).
    fn select(mut self, parameters: &Parameters) -> Result<(Vec<Row>, usize), Error> {
        let (mut chosen, mut dense) = (
            Vec::<(f64, Row)>::new(),
            vec![0.0; if self.found.is_empty() { 0 } else { self.point.len() }],
        );
        let mut found = std::mem::take(&mut self.found);
        found.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut terms = 0;
        for (_, cut) in found.into_iter().take(4 * parameters.round_cuts) {
            let norm = cut.norm();
            cut.terms.iter().for_each(|&(c, column)| dense[column] = c as f64 / norm);
            let is_new = chosen.iter().all(|(norm, other)| {
                (other.value(&dense) - other.constant as f64) / norm < parameters.most_parallelism
            });
            cut.terms.iter().for_each(|term| dense[term.1] = 0.0);
            self.spend(terms + cut.terms.len())?;
            if is_new
                && chosen.len() < parameters.round_cuts
                && terms < self.point.len().max(parameters.round_terms)
            {
                terms += cut.terms.len();
                chosen.push((norm, cut));
            }
        }
        Ok((chosen.into_iter().map(|own| own.1).collect(), self.steps))
    }
}

/// The variables that cuts may speak of, though no row does.
pub(super) fn needed_vars(problem: &Problem, objective: Option<Objective>) -> Vec<Var> {
    [convex::needed_vars(problem), energy::needed_vars(problem, objective)].concat()
}

/// What has been read from the problem for cuts, in terms of the columns of one program.
pub(super) struct Separators {
    pub graphs: Vec<Graph>,
    resources: Vec<energy::Resource>,
    curves: Vec<convex::Curve>,
    cliques: cliques::ConflictGraph,
    /// Whether the latest round has found so many cuts in those structures that it has looked for no others.
    pub has_many: bool,
    /// The rounds that the tableau is left out of, since it has given no cut, and how many that
    /// will be next time.
    tableau_rest: (u32, u32),
}

impl Separators {
    /// Requires the root.
    pub fn new(
        solver: &Solver,
        problem: &Problem,
        program: &Program,
        objective: Option<Objective>,
    ) -> Result<Self, Error> {
        let cx = solver.kernel.context();
        let (resources, curves) = match program.is_proven {
            true => Default::default(),
            false => (
                energy::resources(problem, program, objective, cx)?,
                convex::curves(problem, program, cx),
            ),
        };
        Ok(Self {
            graphs: routes::graphs(problem, program, cx)?,
            resources,
            curves,
            cliques: cliques::ConflictGraph::new(program, cx)?,
            has_many: false,
            tableau_rest: (0, 1),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.resources.is_empty() && self.curves.is_empty()
    }

    fn separate_structures(
        &self,
        round: &mut Round,
        is_root: bool,
        parameters: &Parameters,
    ) -> Result<(), Error> {
        if parameters.route_cuts {
            self.graphs.iter().try_for_each(|graph| graph.separate(round, is_root))?;
        }
        if parameters.energy_cuts && is_root {
            self.resources.iter().try_for_each(|resource| resource.separate(round))?;
        }
        self.curves.iter().for_each(|curve| curve.separate(round));
        Ok(())
    }

    /// Adds the cuts that stand for constraints, which pay at any node. It says whether there are
    /// any. Requires an optimum.
    pub fn add_structural_cuts(
        &self,
        lp: &mut Lp,
        solver: &Solver,
        parameters: &Parameters,
    ) -> Result<bool, Error> {
        let mut round = Round::new(&lp.program, &lp.point, solver);
        self.separate_structures(&mut round, false, parameters)?;
        round.select(parameters).map(|selected| add(lp, solver, selected))
    }

    /// Adds cuts of all kinds, and says whether there are any. Requires an optimum at the root.
    pub fn add_cuts(
        &mut self,
        lp: &mut Lp,
        solver: &Solver,
        random: &mut Random,
        parameters: &Parameters,
    ) -> Result<bool, Error> {
        let mut round = Round::new(&lp.program, &lp.point, solver);
        self.separate_structures(&mut round, true, parameters)?;
        // The general cuts would be spent on a solution that those remove anyway.
        self.has_many = round.found.len() >= parameters.enough_structural_cuts;
        if !self.has_many {
            let rows = Vec::from_iter(lp.active.iter().map(|row| &lp.program.rows[row.place]));
            if parameters.clique_cuts && !lp.program.is_proven {
                self.cliques.separate(&mut round)?;
            }
            if parameters.zero_half_cuts {
                zero_half::separate(&mut round, &rows)?;
            }
            for row in lp
                .active
                .iter()
                .filter(|row| row.place < lp.program.first_cut)
                .map(|row| &lp.program.rows[row.place])
            {
                round.spend(4 * row.terms.len())?;
                if row.terms.iter().any(|term| term.0.abs() > 1) {
                    row.signs()
                        .iter()
                        .filter(|_| parameters.cover_cuts && !lp.program.is_proven)
                        .for_each(|&sign| covers::separate(&mut round, row, sign));
                    row.signs()
                        .iter()
                        .filter(|_| parameters.rounding_cuts)
                        .for_each(|&sign| rounding::round_row(&mut round, row, sign));
                }
            }
            let (before, (rest, next)) = (round.found.len(), self.tableau_rest);
            self.tableau_rest.0 = rest.saturating_sub(1);
            if parameters.gomory_cuts && rest == 0 {
                rounding::round_tableau(
                    &mut round,
                    &mut lp.simplex,
                    &lp.active,
                    random,
                    parameters,
                )?;
                self.tableau_rest = if round.found.len() > before {
                    (0, 1)
                } else {
                    (next, next.saturating_mul(4))
                };
            }
        }
        let selected = round.select(parameters)?;
        lp.drop_rows(parameters.idle_rounds);
        Ok(add(lp, solver, selected))
    }
}

fn add(lp: &mut Lp, solver: &Solver, (cuts, steps): (Vec<Row>, usize)) -> bool {
    // Cuts are derived from earlier ones, round after round, and writing the whole chain at once would recurse.
    for (prover, derivation) in
        cuts.iter().filter_map(|cut| solver.prover.as_ref().zip(cut.derivation.as_ref()))
    {
        prover.write_row(derivation);
    }
    lp.steps += steps;
    cuts.into_iter().map(|cut| lp.add_cut(cut)).count() > 0
}
