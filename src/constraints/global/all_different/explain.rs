//! The reasons of `all_different`: some variables have fewer values between them than they are many.

use std::collections::HashMap;

use fd_runtime::{INF, Reason, SUP, Var};

use crate::constraints::global::support::{Work, explain_within, overloaded_window, values_of};
use crate::support::sort::Sort;

/// Explains value elimination: fixed variables have taken all the values of another. Any number of
/// them may have the value `except`.
#[inline]
pub(super) fn taken_values(reason: &mut Reason, vars: &[Var], except: Option<i64>) {
    if let Some(x) = reason.subject()
        && let Some(value) = reason.value(x)
        && let Some(&owner) = vars.iter().find(|&&y| y != x && reason.value(y) == Some(value))
    {
        reason.equal(x, value);
        return reason.equal(owner, value);
    }
    let fixed = vars.iter().filter_map(|&x| Some((reason.value(x)?, x)));
    let mut owners = Vec::from_iter(fixed.filter(|&(value, _)| Some(value) != except));
    owners.stable_sort();
    if let Some(clash) = owners.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return clash.iter().for_each(|&(value, x)| reason.equal(x, value));
    }
    let owner = |value: i64| owners.binary_search_by_key(&value, |owner| owner.0).ok();
    let is_exhausted = |x: &Var| {
        reason.value(*x).is_none() && values_of(reason, *x).all(|value| owner(value).is_some())
    };
    let x = reason.subject().or_else(|| vars.iter().copied().find(is_exhausted));
    let x = x.expect("a variable has only values that are taken");
    for place in Vec::from_iter(values_of(reason, x).filter_map(owner)) {
        reason.equal(owners[place].1, owners[place].0);
    }
    reason.domain(x);
}

/// Explains by an interval that holds more variables than values.
#[inline]
pub(super) fn hall_interval(reason: &mut Reason, vars: &[Var]) {
    let bounds = vars.iter().map(|&x| (x, reason.bounds(x)));
    let bounded = bounds.filter(|&(_, (min, max))| min != INF && max != SUP);
    let work = bounded.map(|(x, (min, max))| Work { owner: x, est: min, lct: max + 1, energy: 1 });
    let Some(window) = overloaded_window(work.collect(), 1) else {
        return hall_set(reason, vars);
    };
    for Work { owner, .. } in window.work {
        reason.at_least(owner, window.from);
        reason.at_most(owner, window.to - 1);
    }
}

/// Explains by any set of variables with too few values. It matches the variables one by one, and
/// the first search for an augmenting path that fails has visited such a set.
#[inline]
pub(super) fn hall_set(reason: &mut Reason, vars: &[Var]) {
    let mut small = Vec::new();
    for &x in vars {
        let values = Vec::from_iter(values_of(reason, x).take(vars.len()));
        if reason.is_interrupted(values.len()) {
            return;
        }
        small.extend((values.len() < vars.len()).then_some((x, values)));
    }
    small.stable_sort_by_key(|(x, values)| (reason.subject() == Some(*x), values.len()));
    let (mut owners, mut matched) = (HashMap::<i64, usize>::new(), vec![0; small.len()]);
    // For each variable: the search that reached it last, and from which variable.
    let mut reached = vec![(usize::MAX, 0); small.len()];
    for first in 0..small.len() {
        let (mut queue, mut done) = (vec![first], 0);
        let (mut var, mut value) = 'search: loop {
            let Some(&var) = queue.get(done) else {
                let mut values = Vec::from_iter(queue[1..].iter().map(|&var| matched[var]));
                values.sort_unstable();
                return queue.iter().for_each(|&var| explain_within(reason, small[var].0, &values));
            };
            done += 1;
            if reason.is_interrupted(4 * small[var].1.len()) {
                return;
            }
            for &value in &small[var].1 {
                let Some(&owner) = owners.get(&value) else { break 'search (var, value) };
                if reached[owner].0 != first {
                    reached[owner] = (first, var);
                    queue.push(owner);
                }
            }
        };
        loop {
            owners.insert(value, var);
            value = std::mem::replace(&mut matched[var], value);
            if var == first {
                break;
            }
            var = reached[var].1;
        }
    }
    unreachable!("the variables have no matching");
}
