//! Makes the program of a solver, and the rows of arithmetic and logic.

use fd_runtime::{Error, Literal, Var};

use super::columns::Builder;
use super::{Program, Sum};
use crate::constraints::arithmetic::{Application, Function};
use crate::problem::{Column, Constraint, Kind, Problem, Relation, Rows};
use crate::search::branching::Objective;
use crate::search::cdcl::Solver;

/// The most terms of all the rows, and the most columns.
const MOST_TERMS: usize = 1 << 22;
const MOST_COLUMNS: usize = 1 << 19;

impl Program {
    /// The relaxation of the problem of a solver, as far as it fits. The `pinned` variables keep
    /// their columns. Requires the root.
    pub fn new(
        solver: &Solver,
        problem: &Problem,
        objective: Option<Objective>,
        pinned: &[Var],
    ) -> Result<Self, Error> {
        let cx = solver.kernel.context();
        let program = Self { is_proven: solver.prover.is_some(), ..Self::default() };
        let mut builder = Builder { cx, program, known: solver.known(), size: 0 };
        match &solver.prover {
            // Two names for one fact share a column exactly if they are one name in the proof.
            Some(prover) => solver.for_each_constraint(&mut |constraint| {
                if prover.names.is_alias(constraint) {
                    builder.program.names.read(constraint, cx);
                }
                Ok(())
            })?,
            None => problem.constraints.iter().for_each(|own| builder.program.names.read(own, cx)),
        }
        let mut place = 0;
        solver.for_each_constraint(&mut |constraint| {
            let before = builder.size;
            if before < MOST_TERMS && builder.program.columns.len() < MOST_COLUMNS {
                if place < problem.constraints.len() {
                    builder.add_constraint(constraint, problem)?;
                } else if cx.is_true(constraint.holds) {
                    // Of what the globals have posted, the conditional rows are too many and too weak.
                    builder.add_implied(constraint)?;
                }
            }
            place += 1;
            cx.poll(64 * (builder.size - before))
        })?;
        let pinned = Vec::from_iter(pinned.iter().map(|&x| builder.var(x)));
        let cost =
            objective.map(|objective| builder.var(objective.var).scaled(objective.cost(1), 0));
        builder.link_values();
        builder.program.first_cut = builder.program.rows.len();
        builder.program.reduce(cost, objective, &pinned, cx)?;
        Ok(builder.program)
    }
}

impl Builder<'_> {
    fn add_constraint(&mut self, constraint: &Constraint, problem: &Problem) -> Result<(), Error> {
        let exact = problem.linearize(constraint).and_then(|rows| {
            rows.into_iter().map(|row| row.unconditional(problem)).collect::<Option<Vec<_>>>()
        });
        let Some(rows) = exact else { return self.add_implied(constraint) };
        for row in rows.into_iter().flatten() {
            self.cx.poll(64 * row.terms.len())?;
            let sum = self.sum(row.terms, row.constant);
            self.add(sum, row.relation == Relation::Equal);
        }
        // Each literal implies a clause, which says more than their sum does.
        if let Kind::Clause(literals) = &constraint.kind {
            literals.iter().for_each(|&own| self.add_clause([!own, !constraint.fails]));
        }
        Ok(())
    }

    /// Adds rows that follow from a constraint, though they may say less.
    fn add_implied(&mut self, constraint: &Constraint) -> Result<(), Error> {
        for row in Rows::of(|visit| visit(constraint))?.rows {
            let signs: &[i64] =
                if row.is_equality && !self.cx.is_true(row.condition) { &[1, -1] } else { &[1] };
            for &sign in signs {
                let sum = self.sum(
                    row.terms.iter().map(|&(c, x)| (sign * c, Column::Var(x))),
                    sign * row.constant,
                );
                match self.cx.truth(row.condition) {
                    Some(true) => self.add(sum, row.is_equality),
                    Some(false) => {}
                    None => {
                        let condition = self.truth(row.condition);
                        self.add_conditional(condition, sum);
                    }
                }
            }
        }
        match &constraint.kind {
            Kind::Function(application) => self.add_function(application),
            Kind::Global(global) if self.cx.is_true(constraint.holds) => {
                self.add_global(global.arguments())?
            }
            _ => {}
        }
        Ok(())
    }

    /// Where its condition is 0, an inequality may be exceeded by as much as its bounds allow.
    pub(super) fn add_conditional(&mut self, condition: super::Affine, sum: Sum) {
        if let Some((mut sum, excess @ 1..)) = self.program.simplify(sum) {
            sum.add(excess, condition.scaled(1, -1));
            self.add(sum, false);
        }
    }

    fn add_clause(&mut self, literals: [Literal; 2]) {
        let mut sum = Sum::new(1);
        literals.into_iter().for_each(|literal| sum.add(-1, self.truth(literal)));
        self.add(sum, false);
    }

    pub(super) fn add_inequality(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Var)>,
        constant: i128,
    ) {
        let sum = self.sum(terms.into_iter().map(|(c, x)| (c, Column::Var(x))), constant);
        self.add(sum, false);
    }

    /// The maximum is at most the greatest lower bound, plus what each item has above its own. For
    /// a minimum the sign is −1.
    pub(super) fn add_extremum(&mut self, sign: i64, items: &[Var], result: Var) {
        let least = |&x: &Var| i128::from(if sign > 0 { self.cx.min(x) } else { -self.cx.max(x) });
        let constant =
            items.iter().map(least).sum::<i128>() - items.iter().map(least).max().unwrap_or(0);
        self.add_inequality(items.iter().map(|&x| (-sign, x)).chain([(sign, result)]), constant);
    }

    fn add_function(
        &mut self,
        &Application { function, arguments: [a, b], result, .. }: &Application,
    ) {
        let cx = self.cx;
        match (function, cx.value(b)) {
            (Function::Max, _) => self.add_extremum(1, &[a, b], result),
            (Function::Min, _) => self.add_extremum(-1, &[a, b], result),
            _ if self.program.is_proven => {}
            // The product of the distances to a bound of each factor is not negative (McCormick, 1976).
            (Function::Product, _) if cx.is_bounded(a) && cx.is_bounded(b) => {
                let sides = |x: Var| [(1, cx.min(x)), (-1, cx.max(x))];
                for ((s, of_a), (t, of_b)) in
                    sides(a).into_iter().flat_map(|own| sides(b).map(|other| (own, other)))
                {
                    let terms = [(-s * t, result), (s * t * of_b, a), (s * t * of_a, b)];
                    self.add_inequality(terms, -i128::from(s * t * of_a) * i128::from(of_b));
                }
            }
            (Function::Div | Function::Quotient, Some(divisor @ 1..))
                if function == Function::Div || cx.min(a) >= 0 =>
            {
                self.add_inequality([(divisor, result), (-1, a)], 0);
                self.add_inequality([(-divisor, result), (1, a)], (1 - divisor).into());
            }
            _ => {}
        }
    }
}
