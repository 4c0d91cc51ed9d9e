//! A sparse dual simplex method for bounded variables, made for solving one program again and again.
//!
//! It minimizes `c·x` where each column `x[j]` and each row's activity `a[i]·x` lies between two
//! bounds. Changing a bound or adding a row leaves the basis dual feasible, so each solve goes on
//! from the last. It works in floating point, and its results only suggest what a caller may then
//! prove exactly.
//!
//! Inside, each row has a *slack*, which is minus its activity, so that the rows read
//! `A x + s = 0`. The *variables* are the columns and then the slacks, and a *place* is a position
//! in the basis. All numbers are scaled there.
//!
//! [`solve`] has the loop, and [`pivot`] one iteration, which calls on [`pricing`] for the variable
//! that leaves, on [`matrix`] for the pivot row, on [`ratio`] for the variable that enters, and on
//! [`lu`] for the linear algebra.

mod basis;
mod lists;
mod lu;
mod matrix;
mod perturbation;
mod pivot;
mod pricing;
mod ratio;
mod scaling;
mod solution;
mod solve;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
use lists::Term;
use pricing::Basic;

/// How far a scaled value may be beyond its bound, and a scaled reduced cost on the wrong side of zero.
const PRIMAL_TOLERANCE: f64 = 1e-7;
const DUAL_TOLERANCE: f64 = 1e-7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Optimal,
    /// There is no solution, as the [`ray`](Simplex::ray) shows.
    Infeasible,
    /// No solution costs as little as the cutoff, as the [`duals`](Simplex::duals) show.
    Cutoff,
    /// The work ran out. The next solve goes on as if there had been no break.
    Limit,
    /// The objective has no lower bound, or the arithmetic is too inaccurate for this program.
    Failed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Basic,
    AtLower,
    AtUpper,
    /// Nonbasic, with equal bounds.
    Fixed,
    /// Nonbasic and at zero, for lack of a bound.
    Free,
}

impl State {
    /// The way in which a variable can leave its bound, which is also the sign that its reduced
    /// cost must have.
    #[inline]
    fn direction(self) -> f64 {
        [0.0, 1.0, -1.0, 0.0, 0.0][self as usize]
    }
}

/// What the inner loops do not need of a column or a slack.
#[derive(Clone, Copy)]
struct Variable {
    /// The bounds and the cost, in the caller's units.
    lower: f64,
    upper: f64,
    cost: f64,
    /// What a scaled value of 1 is in the caller's units.
    unit: f64,
    /// Its scaled value if it is nonbasic, and its place if it is basic.
    value: f64,
    place: usize,
    /// Whether it is in the list of changed columns.
    has_changed: bool,
}

impl Variable {
    fn new(lower: f64, upper: f64, place: usize) -> Self {
        Self { lower, upper, cost: 0.0, unit: 1.0, value: 0.0, place, has_changed: false }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    pub pivots: u64,
    /// A deterministic measure of the time spent. A unit is about a nanosecond.
    pub work: u64,

    // The program.
    columns: usize,
    matrix: matrix::Matrix,
    variables: Vec<Variable>,
    /// By row: a rising number, by which a saved basis knows it after others were dropped.
    row_ids: Vec<u64>,
    added_rows: u64,
    /// By variable: the scaled cost, with any perturbation.
    costs: Vec<f64>,
    cost_unit: f64,
    is_perturbed: bool,
    /// A constant of the objective, which makes up for what perturbing has added to it.
    offset: f64,
    /// The scaled magnitude from which a bound counts as missing.
    far: f64,

    // The basis and its solution.
    basis: Vec<Basic>,
    states: Vec<State>,
    reduced_costs: Vec<f64>,
    objective: f64,
    ray: Vec<Term>,
    is_phase_one: bool,
    /// How far variables have moved since the solution was computed anew. Its error grows with that.
    drift: f64,
    attempt: solve::Attempt,

    // What the next solve has to catch up with.
    changed: Vec<usize>,
    has_new_rows: bool,
    has_factors: bool,
    needs_restart: bool,

    lu: lu::Lu,
    /// The threshold for the pivots of a factorization, and the work of the latest one with its new solution.
    threshold: f64,
    renewal_work: u64,
    pricing: pricing::Pricing,
    /// Running means of the work for `inverse_row` and for `products`.
    row_work: usize,
    products_work: usize,
    ratio_test: ratio::RatioTest,

    // The vectors of an iteration, which are scratch at other times.
    /// By row: the leaving variable's row of the inverse.
    inverse_row: Vec<Term>,
    /// By variable: that row times the matrix.
    pivot_row: Vec<Term>,
    /// By place: the inverse times the entering column, and times the columns of the variables that
    /// have moved.
    column: Vec<Term>,
    moves: Vec<Term>,
    /// For each entry of `column`: the inverse times `inverse_row`.
    products: Vec<f64>,
}

/// Stating the program.
impl Simplex {
    /// A program with a column for each cost, and no rows. Each column is fixed at zero until it is
    /// given bounds.
    pub fn new(costs: &[f64]) -> Self {
        let columns = costs.len();
        let mut simplex = Self {
            columns,
            matrix: matrix::Matrix::new(columns),
            variables: vec![Variable::new(0.0, 0.0, 0); columns],
            costs: vec![0.0; columns],
            states: vec![State::Fixed; columns],
            reduced_costs: vec![0.0; columns],
            threshold: basis::LOOSE_THRESHOLD,
            ..Self::default()
        };
        simplex.set_costs(costs);
        simplex
    }

    pub fn rows(&self) -> usize {
        self.row_ids.len()
    }

    /// Replaces the cost of every column, and keeps the basis.
    pub fn set_costs(&mut self, costs: &[f64]) {
        assert_eq!(costs.len(), self.columns, "there is a cost for each column");
        self.variables.iter_mut().zip(costs).for_each(|(column, &cost)| column.cost = cost);
        self.scale_costs();
        (self.far, self.needs_restart) = (solution::FAR, true);
    }

    /// Requires `lower <= upper`. Either may be infinite.
    #[inline]
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        debug_assert!(column < self.columns && lower <= upper);
        let variable = &mut self.variables[column];
        if (variable.lower, variable.upper) != (lower, upper) {
            (variable.lower, variable.upper) = (lower, upper);
            if !std::mem::replace(&mut variable.has_changed, true) {
                self.changed.push(column);
            }
        }
    }

    /// Adds the row `lower <= terms <= upper` with its slack basic, and gives its number. The terms
    /// are pairs of a column and a coefficient. Requires `lower <= upper`. Either may be infinite.
    pub fn add_row(&mut self, terms: &[(usize, f64)], lower: f64, upper: f64) -> usize {
        debug_assert!(lower <= upper);
        let (row, slack) = (self.rows(), self.variables.len());
        let activity: f64 = terms.iter().map(|&(column, value)| value * self.value(column)).sum();
        self.matrix.add_row(terms);
        self.variables.push(Variable::new(-upper, -lower, row));
        self.scale_row(row, |simplex, column| simplex.variables[column].unit);
        let value = -activity / self.variables[slack].unit;
        self.basis.push(Basic { value, ..Basic::new(slack, 1.0) });
        self.states.push(State::Basic);
        self.costs.push(0.0);
        self.reduced_costs.push(0.0);
        self.row_ids.push(self.added_rows);
        self.added_rows += 1;
        (self.has_new_rows, self.has_factors, self.needs_restart) = (true, false, true);
        self.work += 100 + 12 * terms.len() as u64;
        row
    }

    /// Drops the rows for which `keep` is false. It is asked, in order, only about those that are
    /// [slack](Self::is_slack). The rows that stay keep their order, and are numbered anew.
    pub fn retain_rows(&mut self, mut keep: impl FnMut(usize) -> bool) {
        fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
            let mut flags = is_kept.iter();
            items.retain(|_| flags.next() == Some(&true));
        }
        let mut is_kept = vec![true; self.columns];
        is_kept.extend((0..self.rows()).map(|row| !self.is_slack(row) || keep(row)));
        if !is_kept.contains(&false) {
            return;
        }
        self.work += (10 * self.variables.len() + 2 * self.matrix.nonzeros()) as u64;
        self.matrix.retain_rows(&is_kept[self.columns..]);
        self.work += self.matrix.link() as u64;
        retain(&mut self.row_ids, &is_kept[self.columns..]);
        retain(&mut self.variables, &is_kept);
        retain(&mut self.states, &is_kept);
        retain(&mut self.costs, &is_kept);
        retain(&mut self.reduced_costs, &is_kept);
        let mut numbers = vec![0; is_kept.len()];
        (1..numbers.len())
            .for_each(|at| numbers[at] = numbers[at - 1] + usize::from(is_kept[at - 1]));
        self.basis.retain(|basic| is_kept[basic.variable]);
        (0..self.rows()).for_each(|place| self.enter(numbers[self.basis[place].variable], place));
        self.ray.clear();
        self.lu.forget();
        (self.has_factors, self.needs_restart) = (false, true);
    }
}

/// Reading the result of the latest solve. Changes of bounds and rows leave it readable, but `set_basis` and
/// `set_costs` do not.
impl Simplex {
    /// The cost of the basic solution, which no solution beats. After [`Status::Limit`] and
    /// [`Status::Infeasible`] it is only an estimate, as the costs may be perturbed, and it is
    /// minus infinity if there is none yet.
    pub fn objective(&self) -> f64 {
        if self.is_phase_one { f64::NEG_INFINITY } else { self.objective * self.cost_unit }
    }

    #[inline]
    pub fn value(&self, column: usize) -> f64 {
        let Variable { value, place, unit, .. } = self.variables[column];
        unit * if self.is_basic(column) { self.basis[place].value } else { value }
    }

    #[cfg(test)]
    pub fn activity(&self, row: usize) -> f64 {
        -self.value(self.columns + row)
    }

    /// The column's cost, less its coefficients times the [`duals`](Self::duals).
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let is_fixed = self.states[column] == State::Fixed;
        let scaled = if is_fixed { self.priced_out(column) } else { self.reduced_costs[column] };
        scaled * self.cost_unit / self.variables[column].unit
    }

    #[inline]
    pub fn is_basic(&self, column: usize) -> bool {
        self.states[column] == State::Basic
    }

    /// Whether the slack of the row is basic. The row may still be tight.
    pub fn is_slack(&self, row: usize) -> bool {
        self.is_basic(self.columns + row)
    }

    /// A multiplier `y` for each row. A positive one stands for `y·activity >= y·lower`, and a
    /// negative one for `y·activity >= y·upper`. That bound is finite whatever the status, so the
    /// sum of these always holds.
    pub fn duals(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.rows()).map(|row| self.multiplier(row, self.dual(row) * self.cost_unit))
    }

    /// After [`Status::Infeasible`]: rows and their multipliers, signed as the
    /// [`duals`](Self::duals) are, whose sum no values within the bounds of the columns satisfy.
    pub fn ray(&self) -> &[(usize, f64)] {
        &self.ray
    }

    /// Rows and their multipliers, whose sum has the coefficient 1 for a basic `column`, and 0 for
    /// the other basic ones. No slack row is among them. It is empty if the column is not basic.
    pub fn tableau_multipliers(&mut self, column: usize) -> Vec<(usize, f64)> {
        self.ensure_factors();
        let (Variable { place, unit, .. }, mut terms) = (self.variables[column], Vec::new());
        if self.is_basic(column) {
            self.lu.btran(&[(place, 1.0)], &mut terms);
            self.collect_work();
        }
        terms.retain(|term| !self.is_slack(term.0));
        terms
            .iter_mut()
            .for_each(|term| term.1 *= unit / self.variables[self.columns + term.0].unit);
        terms
    }

    /// The multiplier of a row in the caller's units, or zero if the row lacks the bound for that sign.
    fn multiplier(&self, row: usize, scaled: f64) -> f64 {
        let slack = &self.variables[self.columns + row];
        let bound = if scaled > 0.0 { slack.upper } else { slack.lower };
        if bound.is_finite() && scaled.is_finite() { scaled / slack.unit } else { 0.0 }
    }
}
