//! `indexical!`, and the primitive constraints that are defined with it.

mod arithmetic;
mod embedding;
mod explained;
mod lists;
mod primitives;
mod pruning;
mod reasons;
mod reification;
mod sharing;

use clpfd::prelude::*;
use clpfd::range::IntoDomain;

/// The domains after a constraint is posted on two variables.
fn after<C: Constraint>(
    x: impl IntoDomain,
    y: impl IntoDomain,
    constraint: impl FnOnce(Var, Var) -> C,
) -> Result<String, Error> {
    let mut store = Store::new();
    let (x, y) = (store.var(x), store.var(y));
    store.post(constraint(x, y))?;
    Ok(format!("{}; {}", store.domain(x), store.domain(y)))
}

/// Asserts what a rule over `x` and `y` leaves of their domains.
macro_rules! leaves {
    ($x:ident: $xs:expr, $y:ident: $ys:expr, { $($rules:tt)* } => Err($error:ident)) => {
        leaves!(@ $x: $xs, $y: $ys, { $($rules)* } => Err(&Error::$error))
    };
    ($x:ident: $xs:expr, $y:ident: $ys:expr, { $($rules:tt)* } => $left:expr) => {
        leaves!(@ $x: $xs, $y: $ys, { $($rules)* } => Ok(&*$left))
    };
    (@ $x:ident: $xs:expr, $y:ident: $ys:expr, { $($rules:tt)* } => $outcome:expr) => {
        let constraint = |$x: Var, $y: Var| {
            let _ = $y;
            indexical! { $($rules)* }
        };
        assert_eq!(super::after($xs, $ys, constraint).as_deref(), $outcome);
    };
}
use leaves;
