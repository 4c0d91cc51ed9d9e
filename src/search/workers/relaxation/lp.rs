//! A linear relaxation as a propagator.
//!
//! The `simplex` method works in floating point, and only suggests a multiplier for each row. Those
//! are rounded to integers, and the rows are added up exactly. The sum is a linear constraint that
//! holds whatever the multipliers were, so no rounding can make a conclusion from it wrong.

use fd_runtime::{Atom, Context, Error, Kernel};

use super::program::Program;
use super::simplex::{Simplex, Status};
use crate::parameters::Parameters;
use crate::search::branching::Objective;
use crate::search::cdcl::{Guide, Lemma, Solver, Step};
use crate::search::job::Job;
use crate::support::sort::Sort;

/// The multiplications of the simplex method that take as long as one unit of effort.
const OPERATIONS_OF_EFFORT: u64 = 20;
/// The largest multiplier. With it, a sum of rows fits 128 bits.
const LARGEST_MULTIPLIER: f64 = (1u64 << 40) as f64;
/// A value that is nearer than this to an integer counts as one.
const TOLERANCE: f64 = 1e-5;

pub(super) struct Lp {
    program: Program,
    simplex: Simplex,
    /// For each row of the simplex method: its number in the program, and what it was divided by.
    active: Vec<(usize, f64)>,
    is_active: Vec<bool>,
    /// By column: what it is divided by, and its bounds at the latest call.
    scales: Vec<f64>,
    bounds: Vec<(i64, i64)>,
    /// Scratch, by column: its coefficient in the sum of rows.
    sum: Vec<i128>,
    objective: Objective,
    /// Whether the simplex method holds an optimum for the latest bounds.
    pub is_solved: bool,
    /// The least cost at the root that it has seen.
    pub root_bound: f64,
    /// The effort that the solver has not been charged with, beside that of the simplex method.
    effort: u64,
    parameters: Parameters,
}

impl Guide for Lp {
    fn propagate(&mut self, solver: &mut Solver) -> Result<Option<Lemma>, Error> {
        let (pivots, operations) = (self.simplex.pivots, self.simplex.operations);
        let lemma = self.solve(&solver.kernel);
        solver.counters.stats.pivots += self.simplex.pivots - pivots;
        solver.counters.effort += std::mem::take(&mut self.effort)
            + (self.simplex.operations - operations) / OPERATIONS_OF_EFFORT;
        lemma
    }

    fn decide(&mut self, solver: &mut Solver, _: Job) -> Result<Step, Error> {
        if !self.is_solved {
            // At the root the turn ends, so that a slow program takes no more than its share of the time.
            return Ok(if solver.level() == 0 { Step::Pause } else { Step::ByActivity });
        }
        let activity =
            |atom: Atom| solver.vsids.as_ref().map_or(0.0, |vsids| vsids.activity(atom.var));
        Ok(self.round(solver.kernel.context(), activity).map_or(Step::ByActivity, Step::Decide))
    }
}

impl Lp {
    /// `None` if no row has the objective. Requires the root.
    pub fn new(
        solver: &Solver,
        objective: Objective,
        parameters: &Parameters,
    ) -> Result<Option<Self>, Error> {
        let Some(program) = Program::new(solver, objective.var)? else { return Ok(None) };
        let cx = solver.kernel.context();
        let bounds = Vec::from_iter(program.columns.iter().map(|column| column.bounds(cx)));
        let scales = Vec::from_iter(bounds.iter().map(|&(min, max)| ((max - min) as f64).max(1.0)));
        // The objective is the first column. It is left all but free, so that its rows get multipliers.
        let mut simplex = Simplex::new(scales.len(), objective.cost(1) as f64 * scales[0]);
        let (min, max) = (bounds[0].0 as f64 / scales[0], bounds[0].1 as f64 / scales[0]);
        simplex.set_bounds(0, min - 100.0, max + 100.0);
        let (is_active, sum) = (vec![false; program.rows.len()], vec![0; scales.len()]);
        let effort = program.rows.len() as u64;
        Ok(Some(Self {
            program,
            simplex,
            active: Vec::new(),
            is_active,
            scales,
            bounds,
            sum,
            objective,
            is_solved: false,
            root_bound: f64::MIN,
            effort,
            parameters: parameters.clone(),
        }))
    }

    fn value(&self, column: usize) -> f64 {
        self.simplex.value(column) * self.scales[column]
    }

    /// Solves the program for the present bounds, and gives what follows from its multipliers.
    fn solve(&mut self, kernel: &Kernel) -> Result<Option<Lemma>, Error> {
        let (cx, is_root) = (kernel.context(), kernel.level() == 0);
        for (number, column) in self.program.columns.iter().enumerate() {
            let (min, max) = column.bounds(cx);
            self.bounds[number] = (min, max);
            if number > 0 {
                self.simplex.set_bounds(
                    number,
                    min as f64 / self.scales[number],
                    max as f64 / self.scales[number],
                );
            }
        }
        self.effort += self.bounds.len() as u64 / 4;
        let cutoff = self.objective.greatest_cost(cx) as f64 + 0.01;
        let (mut pivots, before) = (
            if is_root { self.parameters.root_pivots } else { self.parameters.node_pivots },
            self.simplex.pivots,
        );
        let end = self.simplex.operations + self.parameters.simplex_operations;
        let mut status = self.simplex.solve(cutoff, &mut pivots, end);
        if is_root && status == Status::Optimal {
            self.drop_slack_rows();
        }
        while status == Status::Optimal
            && (is_root || self.simplex.pivots > before)
            && self.add_violated_rows(cx)?
        {
            status = self.simplex.solve(cutoff, &mut pivots, end);
        }
        self.is_solved = status == Status::Optimal;
        if is_root {
            self.root_bound = self.root_bound.max(self.simplex.cost());
        } else if self.is_solved && self.simplex.pivots == before {
            return Ok(None);
        }
        Ok(self.lemma(kernel))
    }

    fn add_violated_rows(&mut self, cx: &Context) -> Result<bool, Error> {
        let (values, mut violated) =
            (Vec::from_iter((0..self.scales.len()).map(|column| self.value(column))), Vec::new());
        for (number, row) in
            self.program.rows.iter().enumerate().filter(|row| !self.is_active[row.0])
        {
            let sum = row.constant as f64
                + row.terms.iter().map(|&(c, column)| c as f64 * values[column]).sum::<f64>();
            let excess = if row.is_equality { sum.abs() } else { sum };
            self.effort += row.terms.len() as u64 / 16 + 1;
            cx.poll(row.terms.len())?;
            if excess > 100.0 * TOLERANCE {
                let norm = row
                    .terms
                    .iter()
                    .map(|&(c, column)| (c as f64 * self.scales[column]).powi(2))
                    .sum::<f64>();
                violated.push((excess / norm.sqrt(), number));
            }
        }
        violated.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        if self.active.len() + violated.len().min(self.parameters.row_batch)
            > self.parameters.most_rows
        {
            self.drop_slack_rows();
        }
        violated
            .truncate(self.parameters.row_batch.min(self.parameters.most_rows - self.active.len()));
        for &(_, number) in &violated {
            let row = &self.program.rows[number];
            let terms =
                row.terms.iter().map(|&(c, column)| (column, c as f64 * self.scales[column]));
            let scale = terms.clone().map(|term| term.1.abs()).fold(1.0, f64::max);
            let terms = terms.map(|(column, c)| (column, c / scale)).collect();
            self.simplex.add_row(terms, -row.constant as f64 / scale, row.is_equality);
            self.active.push((number, scale));
            self.is_active[number] = true;
            cx.poll(row.terms.len().saturating_mul(self.active.len()))?;
        }
        Ok(!violated.is_empty())
    }

    fn drop_slack_rows(&mut self) {
        if self.active.len() > 100 {
            let mut is_kept = self.simplex.drop_slack_rows().into_iter();
            self.active.retain(|&(number, _)| {
                self.is_active[number] = is_kept.next() == Some(true);
                self.is_active[number]
            });
        }
    }

    /// Adds up the rows by their multipliers into `sum`, and gives the constant. The whole is at most 0.
    fn add_up_rows(&mut self) -> Option<i128> {
        let multipliers = Vec::from_iter(
            self.simplex
                .multipliers()
                .zip(&self.active)
                .map(|(multiplier, row)| multiplier / row.1),
        );
        let largest =
            multipliers.iter().fold(0.0, |largest, multiplier| multiplier.abs().max(largest));
        let factor = Some(LARGEST_MULTIPLIER / largest).filter(|factor| factor.is_normal())?;
        // A power of two leaves the many multipliers that are integers exact.
        let factor = f64::from_bits(factor.to_bits() >> 52 << 52);
        let mut constant = 0;
        self.sum.fill(0);
        for (multiplier, &(number, _)) in multipliers.iter().zip(&self.active) {
            let (row, multiplier) =
                (&self.program.rows[number], i128::from((multiplier * factor).round() as i64));
            if multiplier > 0 || multiplier < 0 && row.is_equality {
                constant += multiplier * i128::from(row.constant);
                row.terms
                    .iter()
                    .for_each(|&(c, column)| self.sum[column] += multiplier * i128::from(c));
                self.effort += row.terms.len() as u64 / 8;
            }
        }
        Some(constant)
    }

    /// Propagates the sum of the rows on bounds.
    fn lemma(&mut self, kernel: &Kernel) -> Option<Lemma> {
        let mut least = self.add_up_rows()?;
        let side =
            |coefficient: i128, (min, max): (i64, i64)| if coefficient > 0 { min } else { max };
        // The columns that are above their least value at the root, each with how far.
        let mut raised = Vec::new();
        for (column, &coefficient) in self.sum.iter().enumerate().filter(|term| *term.1 != 0) {
            let bound = side(coefficient, self.bounds[column]);
            let root = side(coefficient, self.program.columns[column].root_bounds(kernel));
            least += coefficient * i128::from(bound);
            raised.extend(
                (bound != root).then_some((coefficient * i128::from(bound - root), column)),
            );
        }
        // A lemma with fewer premises gives better nogoods, so the bounds that add least to the sum are left out. A
        // conflict can lose all of its excess in that way. Otherwise a thirty-second of the slack is given up, which
        // weakens the conclusions a little.
        raised.stable_sort_by_key(|term| std::cmp::Reverse(term.0));
        let (mut spare, mut unpaid) = (if least > 0 { least - 1 } else { -least / 32 }, 0);
        while let Some((cost, _)) = raised.pop_if(|term| term.0 <= spare) {
            (spare, unpaid) = (spare - cost, unpaid + cost);
        }
        let mut conclusions =
            Vec::from_iter((least > 0).then_some(fd_runtime::Literal::FALSE.into()));
        for (column, &coefficient) in
            self.sum.iter().enumerate().filter(|term| *term.1 != 0 && least <= 0)
        {
            let ((min, max), slack) = (self.bounds[column], unpaid - least);
            if coefficient.abs() * i128::from(max - min) > slack {
                let steps = (slack / coefficient.abs()) as i64;
                let column = self.program.columns[column];
                conclusions.push(if coefficient > 0 {
                    column.at_most(min + steps)
                } else {
                    !column.at_most(max - steps - 1)
                });
            }
        }
        let premise = |&(_, number): &(i128, usize)| {
            let ((min, max), column) = (self.bounds[number], self.program.columns[number]);
            if self.sum[number] > 0 { !column.at_most(min - 1) } else { column.at_most(max) }
        };
        (!conclusions.is_empty())
            .then(|| Lemma { premises: raised.iter().map(premise).collect(), conclusions })
    }

    /// A decision that rounds the most `urgent` fractional column, or if there is none, that follows the
    /// solution. Requires that the program [is solved](Self::is_solved).
    fn round(&mut self, cx: &Context, urgency: impl Fn(Atom) -> f64) -> Option<Atom> {
        let mut best = None;
        for (number, column) in self.program.columns.iter().enumerate().skip(1) {
            let (min, max) = column.bounds(cx);
            if min < max {
                let value = self.value(number).clamp(min as f64, max as f64);
                let nearest = (value.round() as i64).clamp(min, max);
                let is_down = if (value - nearest as f64).abs() > TOLERANCE {
                    value > nearest as f64
                } else {
                    nearest < max
                };
                let atom = if is_down && nearest < max || nearest == min {
                    column.at_most(nearest)
                } else {
                    !column.at_most(nearest - 1)
                };
                let fraction = (value - nearest as f64).abs();
                let key = (fraction > TOLERANCE, urgency(atom) * (0.1 + fraction));
                if best.is_none_or(|(most, _)| key > most) {
                    best = Some((key, atom));
                }
            }
        }
        self.effort += self.scales.len() as u64 / 4;
        best.map(|(_, atom)| atom)
    }
}
