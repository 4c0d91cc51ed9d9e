//! A few equations over the same variables, propagated together.
//!
//! Apart, each adds up all its terms again whenever another has moved a bound. Here a move is taken
//! off the slacks of all at once. With that and the loop of a small store, four dense equations take
//! half the instructions.

use std::array::from_fn;

use fd_runtime::{Context, Failure, Status, Var};

use super::slack::MOST_PASSES;
use crate::support::bits::ones;

/// The most equations in a system. One with fewer has rows of zeros.
pub(super) const ROWS: usize = 4;

/// A number for each equation.
type Lanes = [i64; ROWS];

#[derive(Clone)]
struct Column {
    x: Var,
    coefficients: Lanes,
    weights: Lanes,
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
struct Spread {
    middle: Lanes,
    total: Lanes,
}

impl Spread {
    #[inline(always)]
    fn add(&mut self, column: &Column, middle: i64, width: i64) {
        self.middle = from_fn(|row| self.middle[row] + column.coefficients[row] * middle);
        self.total = from_fn(|row| self.total[row] + column.weights[row] * width);
    }

    /// Narrows a variable by the rows that have a negative `room` for its term.
    #[inline(always)]
    fn narrow(&mut self, cx: &mut Context, column: &Column, room: Lanes) -> Result<(), Failure> {
        let (min, max) = cx.bounds(column.x);
        let (mut up, mut down) = (max - min, max - min);
        for row in ones(room.iter().rev().fold(0, |rows, &room| rows << 1 | room as u64 >> 63)) {
            let row = row % ROWS;
            let middle = self.middle[row] * (column.coefficients[row] >> 63 | 1);
            let (total, weight) = (self.total[row], column.weights[row]);
            up = up.min(quotient((total - middle) >> 1, weight));
            down = down.min(quotient((total + middle) >> 1, weight));
        }
        let (new_min, new_max) = cx.confine(column.x, max - down, min + up)?;
        let (rise, fall) = (new_min - min, new_max - max);
        self.add(column, rise + fall, fall - rise);
        Ok(())
    }

    /// The lesser slack of each row.
    #[inline(always)]
    fn slacks(&self) -> Result<Lanes, Failure> {
        let slacks: Lanes = from_fn(|row| (self.total[row] - self.middle[row].abs()) >> 1);
        if slacks.iter().fold(0, |signs, slack| signs | slack) < 0 {
            Err(Failure)
        } else {
            Ok(slacks)
        }
    }
}

impl System {
    pub fn new(terms: &[(i64, Var)], constant: i64) -> Self {
        let column = |&(_, x)| Column { x, coefficients: [0; ROWS], weights: [0; ROWS] };
        let constants = vec![[0; ROWS]; terms.len() + 1].into();
        let mut system = Self { rows: 0, columns: terms.iter().map(column).collect(), constants };
        system.push(terms, constant);
        system
    }

    /// Requires room for a row, and that each variable has a column.
    pub fn push(&mut self, terms: &[(i64, Var)], constant: i64) {
        debug_assert!(
            terms.iter().all(|term| self.columns.iter().any(|column| column.x == term.1))
        );
        for column in &mut self.columns {
            let coefficient = terms.iter().find(|term| term.1 == column.x).map_or(0, |term| term.0);
            (column.coefficients[self.rows], column.weights[self.rows]) =
                (coefficient, coefficient.abs());
        }
        self.constants[0][self.rows] = constant;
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

    /// The first column from `first` on that is not fixed.
    #[inline]
    pub fn skip_fixed(&mut self, cx: &Context, mut first: usize) -> usize {
        while let Some(column) = self.columns.get(first)
            && let Some(value) = cx.value(column.x)
        {
            let before = self.constants[first];
            first += 1;
            self.constants[first] = from_fn(|row| before[row] + column.coefficients[row] * value);
        }
        first
    }

    /// Requires that `first` came from [`skip_fixed`](Self::skip_fixed).
    #[inline]
    pub fn propagate(&self, cx: &mut Context, first: usize) -> Result<Status, Failure> {
        let columns = &self.columns[first..];
        let mut spread =
            Spread { middle: self.constants[first].map(|constant| 2 * constant), total: [0; ROWS] };
        for column in columns {
            let (min, max) = cx.bounds(column.x);
            spread.add(column, min + max, max - min);
        }
        let mut slacks = spread.slacks()?;
        // The columns are visited round and round, until the one that changed last comes up again. A
        // variable's own bounds have no part in the limits on it, so that one needs no second visit.
        let mut changed = usize::MAX;
        for _ in 0..MOST_PASSES {
            for (place, column) in columns.iter().enumerate() {
                if place == changed {
                    return Ok(Status::Stable);
                }
                let (min, max) = cx.bounds(column.x);
                let room: Lanes = from_fn(|row| slacks[row] - column.weights[row] * (max - min));
                if room.iter().fold(0, |signs, room| signs | room) < 0 {
                    spread.narrow(cx, column, room)?;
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

/// Neither is negative, and an unsigned division needs no test for overflow.
#[inline(always)]
fn quotient(slack: i64, weight: i64) -> i64 {
    (slack as u64 / weight as u64) as i64
}
