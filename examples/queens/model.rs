//! The queens, with "these two do not attack each other" stated at each level of the library.

use clpfd::kernel::Chain;
use clpfd::prelude::*;
use clpfd::primitives::{not_equal, not_equal_offset};

/// From the highest level to the lowest. All four prune alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    /// Arithmetic, with `clpfd!`
    Clpfd,
    /// The library's primitive constraints
    Fd,
    /// A constraint of our own, with `indexical!`
    Idx,
    /// Closures on the kernel's chains
    Kernel,
}

indexical! {
    /// Two queens `I` columns apart do not attack each other.
    diff(X, Y, I) +:
        X in -{val(Y), val(Y) + c(I), val(Y) - c(I)},
        Y in -{val(X), val(X) + c(I), val(X) - c(I)};
}

/// States the problem, and gives the row of the queen in each column, from 1.
pub fn queens<R>(store: &mut Store<R>, size: usize, level: Level) -> Result<Vec<Var>, Error> {
    let rows = store.vars(size, 1..=size as i64);
    for (column, &x) in rows.iter().enumerate() {
        for (i, &y) in (1..).zip(&rows[column + 1..]) {
            no_attack(store, level, x, y, i)?;
        }
    }
    Ok(rows)
}

fn no_attack<R>(store: &mut Store<R>, level: Level, x: Var, y: Var, i: i64) -> Result<(), Error> {
    match level {
        Level::Clpfd => store.post(clpfd! { x #!= y, x #!= y + i, x + i #!= y }),
        Level::Fd => {
            store.post(not_equal(x, y))?;
            store.post(not_equal_offset(x, y, i))?;
            store.post(not_equal_offset(y, x, i))
        }
        Level::Idx => store.post(diff(x, y, i)),
        Level::Kernel => [(x, y), (y, x)].into_iter().try_for_each(|(placed, other)| {
            store.on(placed, Chain::Val, move |cx| {
                let row = cx.min(placed);
                cx.prune_each(other, [row, row + i, row - i])
            })
        }),
    }
}
