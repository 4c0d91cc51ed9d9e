//! Chooses the variable that enters the basis, by the bound-flipping ratio test.
//!
//! The dual step goes past the breakpoint of a boxed variable, which then flips to its other bound,
//! for as long as the dual objective still rises (Fourer, "Notes on the dual simplex method",
//! 1994). Breakpoints within the tolerance of each other form a group, whose largest pivot is taken
//! (Harris, "Pivot selection methods of the Devex LP code", 1973). Koberstein's thesis (2005)
//! describes how the two fit together.

use super::lists::Term;
use super::{DUAL_TOLERANCE, State};

#[derive(Clone, Copy, Default)]
struct Breakpoint {
    /// Its position in the pivot row.
    position: usize,
    /// The magnitude of its entry there.
    alpha: f64,
    /// How far its reduced cost is from having the wrong sign.
    room: f64,
}

impl Breakpoint {
    /// The longest step that leaves it within the tolerance.
    fn reach(&self) -> f64 {
        (self.room + DUAL_TOLERANCE) / self.alpha
    }
}

#[derive(Clone, Default)]
pub(super) struct RatioTest {
    /// Only the first `count` are in use. The others spare the next test from initializing them.
    breakpoints: Vec<Breakpoint>,
    count: usize,
    /// The variables that the latest step went past.
    pub flips: Vec<usize>,
    pub work: usize,
}

/// The longest step that leaves all within the tolerance.
fn harris_bound(breakpoints: &[Breakpoint]) -> f64 {
    breakpoints.iter().fold(f64::INFINITY, |bound, point| {
        if point.room + DUAL_TOLERANCE < bound * point.alpha { point.reach() } else { bound }
    })
}

impl RatioTest {
    /// Finds the breakpoints of the pivot `row`. The `sign` is 1 if the leaving variable is too
    /// large, or else -1.
    pub fn collect(
        &mut self,
        row: &[Term],
        sign: f64,
        smallest_pivot: f64,
        states: &[State],
        reduced_costs: &[f64],
    ) {
        if self.breakpoints.len() < row.len() {
            self.breakpoints.resize(row.len(), Breakpoint::default());
        }
        let (breakpoints, mut count) = (&mut self.breakpoints[..], 0);
        for (position, &(variable, entry)) in row.iter().enumerate() {
            let direction = match states[variable] {
                State::Free => (sign * entry).signum(),
                state => state.direction(),
            };
            let (alpha, room) = (sign * direction * entry, direction * reduced_costs[variable]);
            breakpoints[count] = Breakpoint { position, alpha, room };
            count += usize::from(alpha > smallest_pivot);
        }
        self.count = count;
        self.work += 4 * row.len();
    }

    /// The entering variable and its entry in the `row`, or `None` if there is no breakpoint. The
    /// `slope` is the infeasibility of the leaving variable, and `range` gives the distance between
    /// a variable's bounds. With the result comes whether the slope is still positive after all
    /// breakpoints.
    pub fn choose(
        &mut self,
        row: &[Term],
        slope: f64,
        range: impl Fn(usize) -> f64,
    ) -> (Option<Term>, bool) {
        let points = &mut self.breakpoints[..self.count];
        let fall = |point: &Breakpoint| point.alpha * range(row[point.position].0);
        // Sorting them all would take too long, so a growing step first gathers those that can matter.
        let (mut step, mut gathered, mut left, mut rounds) = (harris_bound(points), 0, slope, 0);
        while left > 0.0 && gathered < points.len() && rounds < 100 {
            self.work += 4 * (points.len() - gathered);
            if rounds > 0 {
                step = (4.0 * step).max(harris_bound(&points[gathered..]));
            }
            let first = gathered;
            for position in first..points.len() {
                if points[position].room <= step * points[position].alpha {
                    left -= fall(&points[position]);
                    points.swap(gathered, position);
                    gathered += 1;
                }
            }
            rounds += 1;
        }
        let points = &mut points[..gathered];
        self.work += 8 * gathered;
        if rounds > 1 {
            points.sort_unstable_by(|a, b| (a.room / a.alpha).total_cmp(&(b.room / b.alpha)));
            self.work += 40 * gathered;
        }

        // A small pivot is unstable, so an earlier group with a good one is better, though it gains less.
        let (mut chosen, mut largest, mut start, mut rest) = (None, 0.0f64, 0, slope);
        while rest > 0.0 && start < points.len() {
            let (mut end, mut best, mut bound) = (start, points[start], f64::INFINITY);
            while let Some(point) = points.get(end) {
                if rounds > 1 && end > start && point.room > bound * point.alpha {
                    break;
                }
                best = if point.alpha > best.alpha { *point } else { best };
                (bound, rest, end) = (bound.min(point.reach()), rest - fall(point), end + 1);
            }
            largest = largest.max(best.alpha);
            if best.alpha >= (0.1 * largest).min(1.0) {
                chosen = Some((row[best.position], start));
            }
            start = end;
        }
        let passed = &points[..chosen.map_or(0, |(_, start)| start)];
        self.flips.clear();
        self.flips.extend(passed.iter().map(|point| row[point.position].0));
        (chosen.map(|(entering, _)| entering), left > 0.0)
    }
}
