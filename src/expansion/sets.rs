//! The ranges after `in`. They are made of integers, so they are built once, when posted.

use fd_runtime::range::{IntoDomain, Open, Range};
use fd_runtime::{Error, INF, SUP, to_value};

use crate::constraints::linear::{Form, Nil};

type Set = Result<Open, Error>;

#[inline]
fn value(term: &Form<Nil>) -> Result<i64, Error> {
    to_value(term.integer()?)
}

/// An end that is `None` is open.
#[inline]
pub fn interval(min: Option<&Form<Nil>>, max: Option<&Form<Nil>>) -> Set {
    Open::interval(min.map_or(Ok(INF), value)?, max.map_or(Ok(SUP), value)?)
}

#[inline]
pub fn set(items: &[&Form<Nil>]) -> Set {
    items.iter().map(|item| value(item)).collect::<Result<Vec<_>, _>>()?.to_domain()
}

#[inline]
pub fn union(sets: &[Open]) -> Set {
    sets.iter().try_fold(Open::default(), |all, set| all.union(set))
}

#[inline]
pub fn intersection(sets: &[Open]) -> Set {
    sets.iter().try_fold(Open::interval(INF, SUP)?, |all, set| all.intersection(set))
}

#[inline]
pub fn complement(set: Open) -> Set {
    set.complement()
}

#[derive(Clone, Copy, Debug)]
pub enum Pointwise {
    Plus,
    Times,
}

#[inline]
pub fn pointwise(operation: Pointwise, set: Open, term: &Form<Nil>) -> Set {
    match operation {
        Pointwise::Plus => set.plus(value(term)?),
        Pointwise::Times => set.times(value(term)?),
    }
}
