//! Searching the interval relaxation of the domains for a support of a bound.
//!
//! Bounds consistency lets a support use the holes of a domain. The predicate may be undefined
//! there, as a division is at 0, and a hole may be too wide to enumerate. So the constraint itself
//! is posted on the intervals, and searched by bisection.

use fd_runtime::{Error, Kernel, Literal, Progress};

use super::under_test::{PostMode, UnderTest};

/// The most nodes of one search, and the most propagation at one node.
const MAX_NODES: usize = 1 << 14;
const MAX_PROPAGATIONS: u64 = 1 << 12;

/// Whether a search proves that the constraint has no solution with its arguments in `bounds`.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn is_refuted(tested: &UnderTest, bounds: &[(i64, i64)]) -> bool {
    let mut store = Kernel::new();
    let vars = Vec::from_iter(bounds.iter().map(|&(min, max)| store.var(min..=max)));
    let posted =
        store.stage(&mut |model| (tested.post)(&vars, PostMode::Posted, model, Literal::TRUE));
    if let Err(error) = posted {
        return error == Error::Inconsistent;
    }
    bisect(&mut store, MAX_NODES) == Outcome::Refuted
}

/// How a search ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The store is left with all its variables fixed.
    Solved,
    Refuted,
    Unknown,
}

/// Searches for a solution in at most so many `nodes`. It may leave marks open.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn bisect(store: &mut Kernel, nodes: usize) -> Outcome {
    // The upper half of each bisection whose lower half is being searched.
    let mut alternatives = Vec::new();
    for _ in 0..nodes {
        let (x, min, max) = match store.propagate(MAX_PROPAGATIONS) {
            Ok(Progress::Fixpoint) => {
                let cx = store.context();
                // Temporaries are split too. One without a bound leaves the question open.
                let open = cx.vars().find(|&x| !cx.is_fixed(x) && cx.is_bounded(x));
                let Some(x) = open else {
                    let is_solved = cx.vars().all(|x| cx.is_fixed(x));
                    return if is_solved { Outcome::Solved } else { Outcome::Unknown };
                };
                let (min, max) = cx.bounds(x);
                let middle = min + (max - min) / 2;
                alternatives.push((x, middle + 1, max));
                store.mark();
                (x, min, middle)
            }
            Err(Error::Inconsistent) => {
                let Some(upper_half) = alternatives.pop() else { return Outcome::Refuted };
                store.backtrack();
                upper_half
            }
            Ok(Progress::Paused) | Err(_) => return Outcome::Unknown,
        };
        // A failure stays in the store, and the next propagation reports it.
        let _ = store.narrow(|cx| cx.set_bounds(x, min, max));
    }
    Outcome::Unknown
}
