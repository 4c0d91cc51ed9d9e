//! A few equations over the same variables, propagated together.
//!
//! Apart, each adds up all its terms again whenever another has moved a bound. Here a move is taken
//! off the slacks of all at once. With that and the loop of a small store, four dense equations take
//! less than half the instructions.

use std::array::from_fn;

use fd_runtime::{Context, Failure, State, Status, Var};

use super::slack::MOST_PASSES;

/// The most equations in a system.
pub(super) const ROWS: usize = 4;

/// A number for each equation.
type Lanes = [i64; ROWS];

#[derive(Clone)]
struct Column {
    x: Var,
    coefficients: Lanes,
    weights: Lanes,
    signs: Lanes,
    /// 2^63 over each weight, rounded up. Multiplying by these is cheap enough to narrow by every row.
    reciprocals: [u64; ROWS],
    /// During a run: each weight times the width of the variable.
    spans: Lanes,
}

/// Each row is `terms + constant = 0`, on bounds.
#[derive(Clone)]
pub(super) struct System {
    pub rows: usize,
    columns: Box<[Column]>,
    /// For each column, the constants plus the terms before it, as of when those were last fixed.
    constants: Box<[Lanes]>,
}

/// For each row, its greatest value plus its least, and the greatest minus the least.
struct Spread<const N: usize> {
    middle: [i64; N],
    total: [i64; N],
}

impl<const N: usize> Spread<N> {
    #[inline(always)]
    fn add(&mut self, column: &mut Column, middle: i64, width: i64) {
        (0..N).for_each(|row| column.spans[row] = column.weights[row] * width);
        self.middle = from_fn(|row| self.middle[row] + column.coefficients[row] * middle);
        self.total = from_fn(|row| self.total[row] + column.spans[row]);
    }

    /// Narrows a variable by all the rows, since a branch on which of them can is hard to predict.
    /// Requires that one can, and that no slack is negative.
    #[inline(always)]
    fn narrow(&mut self, cx: &mut Context, column: &mut Column) -> Result<(), Failure> {
        let (min, max) = cx.bounds(column.x);
        let (mut up, mut down) = (max - min, max - min);
        for row in 0..N {
            let middle = self.middle[row] * column.signs[row];
            up = up.min(quotient(self.total[row] - middle, column.reciprocals[row]));
            down = down.min(quotient(self.total[row] + middle, column.reciprocals[row]));
        }
        let (new_min, new_max) = cx.confine(column.x, max - down, min + up)?;
        self.total = from_fn(|row| self.total[row] - column.spans[row]);
        self.add(column, new_min - min + new_max - max, new_max - new_min);
        Ok(())
    }

    /// The lesser slack of each row.
    #[inline(always)]
    fn slacks(&self) -> Result<[i64; N], Failure> {
        let slacks: [i64; N] = from_fn(|row| (self.total[row] - self.middle[row].abs()) >> 1);
        if slacks.iter().fold(0, |signs, slack| signs | slack) < 0 {
            Err(Failure)
        } else {
            Ok(slacks)
        }
    }
}

impl System {
    /// Whether an equation is small enough to be a row, so that its reciprocals divide exactly.
    pub fn admits(cx: &Context, terms: &[(i64, Var)]) -> bool {
        let (mut total, mut heaviest) = (0_u64, 0);
        for &(coefficient, x) in terms {
            let span = coefficient.unsigned_abs().saturating_mul(cx.max(x).abs_diff(cx.min(x)));
            (total, heaviest) =
                (total.saturating_add(span), heaviest.max(coefficient.unsigned_abs()));
        }
        total.saturating_mul(heaviest) < 1 << 62
    }

    pub fn new(terms: &[(i64, Var)], constant: i64) -> Self {
        let [coefficients, weights, signs, spans] = [[0; ROWS]; 4];
        let column =
            |&(_, x)| Column { x, coefficients, weights, signs, reciprocals: [0; ROWS], spans };
        let constants = vec![[0; ROWS]; terms.len() + 1].into();
        let mut system = Self { rows: 0, columns: terms.iter().map(column).collect(), constants };
        system.push(terms, constant);
        system
    }

    /// Requires room for a row, that it [is admitted](Self::admits), and that it has just the variables of the columns.
    pub fn push(&mut self, terms: &[(i64, Var)], constant: i64) {
        let row = self.rows;
        for column in &mut self.columns {
            let Some(&(coefficient, _)) = terms.iter().find(|term| term.1 == column.x) else {
                unreachable!("each column has a term")
            };
            column.coefficients[row] = coefficient;
            (column.weights[row], column.signs[row]) = (coefficient.abs(), coefficient.signum());
            column.reciprocals[row] = (1_u64 << 63).div_ceil(coefficient.unsigned_abs());
        }
        self.constants[0][row] = constant;
        self.rows += 1;
    }

    /// The terms and the constant of each equation.
    pub fn equations(
        &self,
    ) -> impl Iterator<Item = (impl Iterator<Item = (i64, Var)> + Clone, i64)> {
        (0..self.rows).map(|row| {
            let terms = self.columns.iter().map(move |column| (column.coefficients[row], column.x));
            (terms, self.constants[0][row])
        })
    }

    /// Requires that the columns before position `first_open` are fixed, and moves that on.
    #[inline]
    pub fn propagate(&mut self, cx: &mut Context, first_open: State) -> Result<Status, Failure> {
        match self.rows {
            2 => self.propagate_rows::<2>(cx, first_open),
            3 => self.propagate_rows::<3>(cx, first_open),
            _ => self.propagate_rows::<ROWS>(cx, first_open),
        }
    }

    /// It is compiled for each number of rows, which saves three equations 9% of their instructions.
    #[inline(never)]
    fn propagate_rows<const N: usize>(
        &mut self,
        cx: &mut Context,
        first_open: State,
    ) -> Result<Status, Failure> {
        let before = cx.get(first_open) as usize;
        let (mut first, mut constants): (_, [i64; N]) =
            (before, from_fn(|row| self.constants[before][row]));
        while let Some(column) = self.columns.get(first)
            && let Some(value) = cx.value(column.x)
        {
            first += 1;
            constants = from_fn(|row| constants[row] + column.coefficients[row] * value);
        }
        if first != before {
            self.constants[first][..N].copy_from_slice(&constants);
            cx.set(first_open, first as i64);
        }
        let columns = &mut self.columns[first..];
        let mut spread = Spread { middle: constants.map(|constant| 2 * constant), total: [0; N] };
        for column in &mut *columns {
            let (min, max) = cx.bounds(column.x);
            spread.add(column, min + max, max - min);
        }
        let mut slacks = spread.slacks()?;
        // The columns are visited round and round, until the one that changed last comes up again. A
        // variable's own bounds have no part in the limits on it, so that one needs no second visit.
        let mut changed = usize::MAX;
        for _ in 0..MOST_PASSES {
            for (place, column) in columns.iter_mut().enumerate() {
                if place == changed {
                    return Ok(Status::Stable);
                }
                if (0..N).fold(0, |signs, row| signs | (slacks[row] - column.spans[row])) < 0 {
                    spread.narrow(cx, column)?;
                    (slacks, changed) = (spread.slacks()?, place);
                }
            }
            if changed == usize::MAX {
                return Ok(Status::Stable);
            }
        }
        Ok(Status::Active)
    }
}

/// `slack / weight`, rounded down, from twice the slack and the reciprocal of the weight. As the reciprocal
/// is too great by less than 1, this is exact while `slack * weight` is below 2^62.
#[inline(always)]
fn quotient(twice_slack: i64, reciprocal: u64) -> i64 {
    ((u128::from(twice_slack as u64) * u128::from(reciprocal)) >> 64) as i64
}
