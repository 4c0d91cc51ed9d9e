//! Lifted covers (Crowder, Johnson and Padberg, 1983). A *cover* is a set of 0/1 columns that
//! together weigh more than a row allows, so they cannot all be 1.
//!
//! The other columns are lifted one by one, each with the greatest coefficient that keeps the cut
//! valid. Those that are at 1 are taken to be fixed at first, and are lifted downward (Gu,
//! Nemhauser and Savelsbergh, 1998).

use super::super::lp::TOLERANCE;
use super::super::program::{Affine, Row, Sum};
use super::Round;
use crate::support::sort::Sort;

/// The most steps of lifting one cover.
const MOST_STEPS: usize = 1 << 20;

/// A 0/1 column, or its complement.
#[derive(Clone, Copy)]
struct Item {
    weight: i128,
    truth: Affine,
    value: f64,
}

/// `Σ coefficient · item ≤ limit`, which holds if the items so far weigh at most the capacity.
struct Lifting {
    sum: Sum,
    limit: usize,
    capacity: i128,
    /// By a number: the least weight of items whose coefficients add up to at least that.
    least_weights: Vec<i128>,
}

impl Lifting {
    /// The most that the coefficients can add up to within a weight.
    fn most(&self, weight: i128) -> Option<usize> {
        self.least_weights.partition_point(|&least| least <= weight).checked_sub(1)
    }

    fn add(&mut self, item: Item, coefficient: usize) -> usize {
        self.sum.add(coefficient as i128, item.truth);
        let before = self.least_weights.len();
        self.least_weights.resize(before + coefficient, i128::MAX);
        for total in (1..self.least_weights.len()).rev().take_while(|_| coefficient > 0) {
            self.least_weights[total] = self.least_weights[total]
                .min(self.least_weights[total.saturating_sub(coefficient)] + item.weight);
        }
        before * coefficient.min(1)
    }

    fn lift_up(&mut self, item: Item) -> usize {
        let coefficient = self.limit - self.most(self.capacity - item.weight).unwrap_or(0);
        self.add(item, coefficient)
    }

    fn lift_down(&mut self, item: Item) -> usize {
        self.capacity += item.weight;
        let coefficient = self.most(self.capacity).unwrap_or(0).saturating_sub(self.limit);
        self.limit += coefficient;
        self.add(item, coefficient)
    }
}

/// Looks for a cover of `sign · row ≤ 0`. The columns that are not 0/1 are taken at their least.
pub(super) fn separate(round: &mut Round, row: &Row, sign: i64) {
    let program = round.program;
    let item = |&(coefficient, column): &(i64, usize)| {
        let ((min, max), own) = (program.bounds[column], Affine::of(column));
        let truth = if sign * coefficient > 0 { own.scaled(1, -min) } else { own.scaled(-1, max) };
        Item { weight: coefficient.abs().into(), truth, value: truth.at(round.point) }
    };
    let mut items =
        Vec::from_iter(row.terms.iter().filter(|term| program.is_binary(term.1)).map(item));
    items.stable_sort_by(|a, b| b.value.total_cmp(&a.value).then(b.weight.cmp(&a.weight)));
    round.steps += 32 * items.len();
    let ones = items.partition_point(|item| item.value > 1.0 - TOLERANCE);
    let (positive, capacity) =
        (items.partition_point(|item| item.value > TOLERANCE), -program.least(row, sign));
    let mut weight = 0;
    let Some(last) =
        items[..positive].iter().position(|item| (weight += item.weight, weight > capacity).1)
    else {
        return;
    };
    // Fixing all the items at 1 gives the most violated cut, if some others are left to be a cover.
    for fixed in [ones, 0].into_iter().take(1 + ones.min(1)).filter(|&fixed| fixed < last) {
        let capacity = capacity - items[..fixed].iter().map(|item| item.weight).sum::<i128>();
        let mut cut =
            Lifting { sum: Sum::default(), limit: last - fixed, capacity, least_weights: vec![0] };
        let mut steps = items[fixed..=last].iter().map(|&item| cut.add(item, 1)).sum::<usize>();
        for place in (last + 1..positive).chain(0..fixed).chain(positive..items.len()) {
            steps += 8 + if place < fixed {
                cut.lift_down(items[place])
            } else {
                cut.lift_up(items[place])
            };
            if steps > MOST_STEPS {
                return round.steps += steps;
            }
        }
        (cut.sum.constant, round.steps) =
            (cut.sum.constant - cut.limit as i128, round.steps + steps);
        round.offer(cut.sum);
    }
}
