//! `all_different_bounds`, by Hall intervals.
//!
//! A Hall interval has exactly as many values as there are variables whose bounds lie within it.
//! Those variables use it up, so the bounds of the others move out of it.

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, INF, Literal, Model, Propagator, Reason, SUP, Status,
    Var, Watches,
};

use super::explain::hall_interval;
use super::value::AllDifferent;
use crate::constraints::global::support::{
    Argument, Arguments, ConditionalModel, Consistency, Definition, Global, SparseSet, inputs,
    sort_nearly_sorted,
};

/// No two of `vars` are equal: [`all_different`](crate::global::all_different()), and more.
///
/// Bounds-consistent, by finding Hall intervals in O(n log n), whatever the width of the domains.
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let xs = [store.var(1..=2), store.var(1..=2), store.var(1..=9)];
/// store.post(all_different_bounds(xs))?;
/// assert_eq!(store.min(xs[2]), 3);
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn all_different_bounds(vars: impl IntoIterator<Item: Argument>) -> Global {
    Global::new("all_different_bounds", &[&inputs(vars)], Ok(AllDifferentBounds))
}

struct AllDifferentBounds;

impl Definition for AllDifferentBounds {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::AllDifferent { vars, consistency: Consistency::Bounds }
    }

    fn holds(&self, values: &[i64]) -> bool {
        AllDifferent.holds(values)
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        AllDifferent.truth(model, vars)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        AllDifferent.post(conditional, vars)?;
        let unfixed = SparseSet::new(conditional.model, vars.iter().copied());
        conditional.add(HallIntervals {
            vars: vars.to_vec(),
            unfixed,
            ends: (0..2 * vars.len()).map(|endpoint| (0, endpoint)).collect(),
            cut_of: vec![0; 2 * vars.len()],
            cuts: Vec::new(),
            by_bound: Default::default(),
            buckets: Buckets::default(),
        })
    }
}

/// The bounds of the variables cut the integers into buckets. The values in one bucket lie within
/// the bounds of the same variables, so only their number matters.
///
/// Variable `k` has the endpoints `2k`, for its minimum, and `2k + 1`, for its maximum plus one.
#[derive(Clone)]
struct HallIntervals {
    vars: Vec<Var>,
    unfixed: SparseSet<Var>,
    /// The position of each endpoint, and its number, ascending by position.
    ends: Vec<(i64, usize)>,
    /// The distinct positions. Bucket `k` is `cuts[k]..cuts[k + 1]`.
    cuts: Vec<i64>,
    /// For each endpoint, its index in `cuts`.
    cut_of: Vec<usize>,
    /// The variables by their minima, and by their maxima.
    by_bound: [Vec<usize>; 2],
    buckets: Buckets,
}

impl HallIntervals {
    /// Sorts the endpoints and makes the cuts. Fixed variables outside `min..=max` are left out.
    #[inline]
    fn build_buckets(&mut self, cx: &Context, min: i64, max: i64) {
        for (end, endpoint) in &mut self.ends {
            let (min, max) = cx.bounds(self.vars[*endpoint / 2]);
            *end = if *endpoint % 2 == 0 { min } else { max + 1 };
        }
        sort_nearly_sorted(&mut self.ends, |end| end.0);
        self.cuts.clear();
        self.by_bound.iter_mut().for_each(Vec::clear);
        for &(end, endpoint) in &self.ends {
            if (min..=max).contains(&(end - (endpoint % 2) as i64)) {
                if self.cuts.last() != Some(&end) {
                    self.cuts.push(end);
                }
                self.cut_of[endpoint] = self.cuts.len() - 1;
                self.by_bound[endpoint % 2].push(endpoint / 2);
            }
        }
    }
}

impl Propagator for HallIntervals {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Bounds);
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        hall_interval(reason, &self.vars);
    }

    // Value elimination has run before this, so no unfixed variable has the value of a fixed one.
    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.unfixed.retain(cx, |cx, x| !cx.is_fixed(x));
        let unfixed = self.unfixed.get(cx);
        // A Hall interval prunes only if it holds some of the unfixed variables but not all, and
        // then those have fewer values than there are unfixed variables.
        if unfixed.iter().all(|&x| cx.size(x) >= unfixed.len() as u64) {
            return Ok(if unfixed.len() < 2 { Status::Entailed } else { Status::Stable });
        }
        let widen = |(min, max): (i64, i64), &x| (min.min(cx.min(x)), max.max(cx.max(x)));
        let (min, max) = unfixed.iter().fold((SUP, INF), widen);
        self.build_buckets(cx, min, max);

        let Self { vars, cuts, cut_of, by_bound: [by_min, by_max], buckets, .. } = self;
        let sizes = cuts.windows(2).map(|bucket| match *bucket {
            [from, to] if from != INF && to <= SUP => to.abs_diff(from),
            _ => u64::MAX,
        });
        let mut exact = true;
        buckets.reset(sizes.clone());
        for &var in by_max.iter() {
            let (low, high) = (cut_of[2 * var], cut_of[2 * var + 1]);
            let min = cuts[buckets.place(low, high)?];
            cx.set_min(vars[var], min)?;
            exact &= cx.min(vars[var]) == min;
        }
        // The maxima can move only if an unfixed variable lies in a Hall interval.
        let starts_in_hall_interval = |&var: &usize| {
            let (low, high) = (cut_of[2 * var], cut_of[2 * var + 1]);
            cuts[low] + 1 < cuts[high] && buckets.is_in_hall_interval(low)
        };
        if by_max.iter().any(starts_in_hall_interval) {
            // Lower the maxima by the same pass over the buckets in reverse.
            let last = cuts.len() - 1;
            buckets.reset(sizes.rev());
            for &var in by_min.iter().rev() {
                let (low, high) = (last - cut_of[2 * var + 1], last - cut_of[2 * var]);
                let max = cuts[last - buckets.place(low, high)?] - 1;
                cx.set_max(vars[var], max)?;
                exact &= cx.max(vars[var]) == max;
            }
        }
        Ok(if exact { Status::Stable } else { Status::Active })
    }
}

/// A greedy matching: in the order of their maxima, the variables each take the leftmost bucket
/// that has room.
#[derive(Clone, Default)]
struct Buckets(Vec<Bucket>);

/// Two union-find forests link the buckets to the right. Their roots are the buckets with room, and
/// those that are in no Hall interval.
const WITH_ROOM: usize = 0;
const OUTSIDE_HALL: usize = 1;

#[derive(Clone, Copy)]
struct Bucket {
    room: u64,
    links: [usize; 2],
    /// If it has room, where the run of full buckets before it begins.
    run_start: usize,
}

impl Buckets {
    fn reset(&mut self, sizes: impl Iterator<Item = u64>) {
        let bucket = |(own, room)| Bucket { room, links: [own; 2], run_start: own };
        self.0.clear();
        self.0.extend(sizes.enumerate().map(bucket));
        self.0.push(bucket((self.0.len(), u64::MAX)));
    }

    /// Places a variable in one of the buckets `low..high`. Gives the first of them that is in no
    /// Hall interval, where its new minimum lies.
    #[inline]
    fn place(&mut self, low: usize, high: usize) -> Result<usize, Failure> {
        let buckets = &mut self.0[..];
        let chosen = root(buckets, WITH_ROOM, low);
        if chosen >= high {
            return Err(Failure);
        }
        let first = root(buckets, OUTSIDE_HALL, low);
        buckets[chosen].room -= 1;
        if buckets[chosen].room == 0 {
            let next = root(buckets, WITH_ROOM, chosen + 1);
            buckets[chosen].links[WITH_ROOM] = next;
            buckets[next].run_start = buckets[chosen].run_start;
            // No variable so far reaches past `high`, so a full run up to it is a Hall interval.
            let mut inside = root(buckets, OUTSIDE_HALL, buckets[high].run_start);
            while inside < high {
                buckets[inside].links[OUTSIDE_HALL] = high;
                inside = root(buckets, OUTSIDE_HALL, inside + 1);
            }
        }
        Ok(first)
    }

    fn is_in_hall_interval(&self, bucket: usize) -> bool {
        self.0[bucket].links[OUTSIDE_HALL] != bucket
    }
}

#[inline]
fn root(buckets: &mut [Bucket], forest: usize, mut node: usize) -> usize {
    while buckets[node].links[forest] != node {
        buckets[node].links[forest] = buckets[buckets[node].links[forest]].links[forest];
        node = buckets[node].links[forest];
    }
    node
}
