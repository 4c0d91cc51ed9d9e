//! Asks the user's store whether some values are part of a solution. Its own propagators are the
//! judge, so this holds for constraints that are Rust code too. The store is left as it was.

use fd_runtime::{Error, Kernel, Origin, Progress, Var};

use super::Solution;
use super::branching::Objective;
use super::job::POLL_EFFORT;

/// Why some values are not shown as a solution.
pub(super) enum Rejection {
    /// They break the constraint with this origin.
    Violation(Option<Origin>),
    /// The check could not be finished.
    Error(Error),
}

impl Rejection {
    /// The error, for values that a search has proven to be a solution.
    pub fn into_error(self) -> Error {
        let origin = match self {
            Self::Error(error) => return error,
            Self::Violation(origin) => {
                origin.map_or("a domain or an unnamed constraint".to_owned(), |own| own.to_string())
            }
        };
        panic!(
            "the search found a solution that breaks {origin}: a propagator accepts values that it must refuse"
        );
    }
}

fn unobserved<T>(store: &mut Kernel, run: impl FnOnce(&mut Kernel) -> T) -> T {
    // An observer would take this for a part of the search.
    let observer = store.observer().cloned();
    observer.iter().for_each(|_| store.stop_observing());
    let (mark, result) = (store.mark(), run(store));
    store.undo(mark).expect("the mark has just been set");
    observer.into_iter().for_each(|observer| store.observe(observer));
    result
}

/// Fixes those of the variables that the store has, and propagates.
fn fix(store: &mut Kernel, values: &[(Var, i64)]) -> Result<(), Error> {
    let count = store.context().vars().len();
    store.narrow(|cx| {
        values
            .iter()
            .filter(|own| own.0.index() <= count)
            .try_for_each(|&(x, value)| cx.fix(x, value))
    })?;
    propagate(store)
}

fn propagate(store: &mut Kernel) -> Result<(), Error> {
    while store.propagate(POLL_EFFORT)? == Progress::Paused {
        store.context().poll(16 * POLL_EFFORT as usize)?;
    }
    Ok(())
}

/// A solution with these values. The other variables are searched from their least values up, for
/// at most this many failures.
pub(super) fn complete(
    store: &mut Kernel,
    values: &[(Var, i64)],
    objective: Option<Objective>,
    failures: u64,
) -> Result<Solution, Rejection> {
    unobserved(store, |store| {
        let outcome = fix(store, values);
        label(store, outcome, objective, failures)
    })
}

/// [`complete`] for values that the store may refuse. They are taken in their order, and one that
/// is refused is replaced by the next greater that is possible. So the tasks of a schedule keep
/// their order, and start later where they must.
pub(super) fn repair(
    store: &mut Kernel,
    mut values: &[(Var, i64)],
    objective: Option<Objective>,
    mut failures: u64,
) -> Result<Solution, Rejection> {
    unobserved(store, |store| {
        // Many values are tried at once for as long as that works.
        let (mut batch, mut outcome, count) =
            (values.len().div_ceil(8), Ok(()), store.context().vars().len());
        while outcome.is_ok() && !values.is_empty() {
            let (cx, (first, rest)) = (store.context(), values.split_at(batch.min(values.len())));
            let nearest = |&(x, value): &(Var, i64)| {
                (x, cx.interval_after(x, value).map_or(cx.max(x), |run| run.0))
            };
            let (tried, mark) = (
                Vec::from_iter(first.iter().filter(|own| own.0.index() <= count).map(nearest)),
                store.mark(),
            );
            outcome = match (fix(store, &tried), &tried[..]) {
                (Ok(()), _) => {
                    (values, batch) = (rest, batch + batch.div_ceil(4));
                    Ok(())
                }
                (Err(Error::Inconsistent), &[(x, value)]) if failures > 0 => {
                    failures -= 1;
                    store
                        .undo(mark)
                        .and_then(|()| store.narrow(|cx| cx.prune(x, value)))
                        .and_then(|()| propagate(store))
                }
                (Err(Error::Inconsistent), [_, _, ..]) => {
                    store.undo(mark).map(|()| batch = tried.len() / 2)
                }
                (error, _) => error,
            };
        }
        label(store, outcome, objective, failures)
    })
}

/// Fixes the variables that are left, after a propagation with this `outcome`.
fn label(
    store: &mut Kernel,
    mut outcome: Result<(), Error>,
    objective: Option<Objective>,
    mut failures: u64,
) -> Result<Solution, Rejection> {
    let (mut decisions, mut fixed) = (Vec::new(), 0);
    loop {
        outcome = match outcome {
            Ok(()) => {
                let Some(skipped) = store.context().first_unfixed_from(fixed) else {
                    return Ok(Solution::of(store));
                };
                fixed += skipped;
                let x = store.lineage().var(fixed + 1);
                let is_maximized =
                    objective.is_some_and(|objective| objective.var == x && objective.maximize);
                let value = if is_maximized { store.max(x) } else { store.min(x) };
                let value = fd_runtime::to_value(value.into()).map_err(Rejection::Error)?;
                decisions.push((store.mark(), x, value));
                store.context().poll(64).and_then(|()| fix(store, &[(x, value)]))
            }
            Err(Error::Inconsistent) => {
                let Some((mark, x, value)) = decisions.pop().filter(|_| failures > 0) else {
                    return Err(Rejection::Violation(
                        store.culprit().and_then(|culprit| culprit.origin),
                    ));
                };
                (fixed, failures) = (x.index() - 1, failures - 1);
                store
                    .undo(mark)
                    .and_then(|()| store.narrow(|cx| cx.prune(x, value)))
                    .and_then(|()| propagate(store))
            }
            Err(error) => return Err(Rejection::Error(error)),
        };
    }
}

/// The place of the first of some values that propagation refuses, given those before it.
pub(super) fn first_refused(
    store: &mut Kernel,
    values: &[(Var, i64)],
) -> Result<Option<usize>, Error> {
    let mut fails = |count: usize| match unobserved(store, |store| fix(store, &values[..count])) {
        Err(Error::Limit) => Err(Error::Limit),
        outcome => Ok(outcome.is_err()),
    };
    let (mut accepted, mut refused) = (0, values.len());
    if refused == 0 || !fails(refused)? {
        return Ok(None);
    }
    while refused - accepted > 1 {
        let middle = accepted.midpoint(refused);
        *(if fails(middle)? { &mut refused } else { &mut accepted }) = middle;
    }
    Ok(Some(accepted))
}
