//! Distinct values, by finding the intervals that some variables fill.

use fd_runtime::{
    Chain, Context, Cost, Error, Failure, INF, Propagator, SUP, Status, Var, VarOrInt, Watches,
};

use super::all_different::AllDifferent;
use super::support::{Global, Rule, Site, resort, scalars};

/// No two of `vars` are equal: [`all_different`](super::all_different()), and bounds-consistent too.
///
/// It finds Hall intervals in O(n log n), whatever the width of the domains.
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
pub fn all_different_bounds(vars: impl IntoIterator<Item: VarOrInt>) -> Global {
    Global::new("all_different_bounds", &[&scalars(vars)], Ok(AllDifferentBounds))
}

struct AllDifferentBounds;

impl Rule for AllDifferentBounds {
    fn holds(&self, values: &[i64]) -> bool {
        AllDifferent.holds(values)
    }

    fn post(&self, site: &mut Site, vars: &[Var]) -> Result<(), Error> {
        AllDifferent.post(site, vars)?;
        site.add(HallIntervals {
            vars: vars.to_vec(),
            ends: (0..vars.len()).flat_map(|var| [(0, var, LOW), (0, var, HIGH)]).collect(),
            spans: vec![[0; 2]; vars.len()],
            cuts: Vec::new(),
            packing: Packing::default(),
        })
    }
}

const LOW: usize = 0;
const HIGH: usize = 1;

/// The bounds of the variables cut the integers into buckets, whose values are all alike.
#[derive(Clone)]
struct HallIntervals {
    vars: Vec<Var>,
    /// Each minimum and each maximum plus one, ascending, with its variable and its side.
    ends: Vec<(i64, usize, usize)>,
    /// The distinct ends. Bucket `k` is `cuts[k]..cuts[k + 1]`.
    cuts: Vec<i64>,
    /// The two cuts of each variable.
    spans: Vec<[usize; 2]>,
    packing: Packing,
}

impl HallIntervals {
    fn cut(&mut self, cx: &Context) {
        for (end, var, side) in &mut self.ends {
            let (min, max) = cx.bounds(self.vars[*var]);
            *end = if *side == LOW { min } else { max + 1 };
        }
        resort(&mut self.ends, |end| end.0);
        self.cuts.clear();
        for &(end, var, side) in &self.ends {
            if self.cuts.last() != Some(&end) {
                self.cuts.push(end);
            }
            self.spans[var][side] = self.cuts.len() - 1;
        }
    }
}

impl Propagator for HallIntervals {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Bounds);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.cut(cx);
        let Self { vars, ends, cuts, spans, packing } = self;
        let sizes = cuts.windows(2).map(|bucket| match *bucket {
            [from, to] if from != INF && to <= SUP => to.abs_diff(from),
            _ => u64::MAX,
        });
        let mut exact = true;
        packing.reset(sizes.clone());
        for &(_, var, _) in ends.iter().filter(|end| end.2 == HIGH) {
            let min = cuts[packing.place(spans[var][LOW], spans[var][HIGH])?];
            cx.set_min(vars[var], min)?;
            exact &= cx.min(vars[var]) == min;
        }
        // The same again, in a mirror.
        let last = cuts.len() - 1;
        packing.reset(sizes.rev());
        for &(_, var, _) in ends.iter().rev().filter(|end| end.2 == LOW) {
            let [low, high] = spans[var];
            let max = cuts[last - packing.place(last - high, last - low)?] - 1;
            cx.set_max(vars[var], max)?;
            exact &= cx.max(vars[var]) == max;
        }
        Ok(if exact { Status::Stable } else { Status::Active })
    }
}

/// Buckets that take variables in the order of their maxima, each as far to the left as it fits.
#[derive(Clone, Default)]
struct Packing {
    room: Vec<u64>,
    /// Two union-find forests, whose roots are the buckets with room, and those that are in no
    /// Hall interval. Links point to the right.
    next_with_room: Vec<usize>,
    next_outside_hall: Vec<usize>,
    /// For a bucket with room, where the run of full buckets before it begins.
    run_start: Vec<usize>,
}

impl Packing {
    fn reset(&mut self, sizes: impl Iterator<Item = u64>) {
        self.room.clear();
        self.room.extend(sizes);
        for links in [&mut self.next_with_room, &mut self.next_outside_hall, &mut self.run_start] {
            links.clear();
            links.extend(0..self.room.len() + 1);
        }
    }

    /// Places a variable in the buckets `low..high`, and gives the first that it can ever use.
    #[inline]
    fn place(&mut self, low: usize, high: usize) -> Result<usize, Failure> {
        let bucket = root(&mut self.next_with_room, low);
        if bucket >= high {
            return Err(Failure);
        }
        let first = root(&mut self.next_outside_hall, low);
        self.room[bucket] -= 1;
        if self.room[bucket] == 0 {
            let next = root(&mut self.next_with_room, bucket + 1);
            self.next_with_room[bucket] = next;
            self.run_start[next] = self.run_start[bucket];
        }
        // No variable so far reaches past `high`, so a full run that ends there is a Hall interval.
        let mut inside = root(&mut self.next_outside_hall, self.run_start[high]);
        while inside < high {
            self.next_outside_hall[inside] = high;
            inside = root(&mut self.next_outside_hall, inside + 1);
        }
        Ok(first)
    }
}

#[inline]
fn root(links: &mut [usize], mut node: usize) -> usize {
    while links[node] != node {
        links[node] = links[links[node]];
        node = links[node];
    }
    node
}
