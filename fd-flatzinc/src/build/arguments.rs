//! The types of the arguments of predicates.

use std::rc::Rc;

use clpfd::range::Open;
use clpfd::{Scalar, Var};

use super::Instance;
use super::instance::range;
use fd_reader::program::{Expr, Term};
use fd_reader::{Diagnostic, Result};

/// A type to which an argument of a constraint can be converted.
pub trait Argument: Sized {
    const DESCRIPTION: &str;

    fn of(expr: &Expr, instance: &mut Instance) -> Option<Self>;
}

fn term(expr: &Expr) -> Option<Term> {
    if let Expr::Term(term) = expr { Some(*term) } else { None }
}

fn terms<'e>(expr: &'e Expr) -> Option<&'e Rc<[Term]>> {
    if let Expr::Terms(terms) = expr { Some(terms) } else { None }
}

macro_rules! arguments {
    ($($(#[$doc:meta])* $name:ident($inner:ty), $description:literal, |$expr:ident, $instance:pat_param| $value:expr;)*) => {$(
        $(#[$doc])*
        pub struct $name(pub $inner);

        impl Argument for $name {
            const DESCRIPTION: &str = $description;

            fn of($expr: &Expr, $instance: &mut Instance) -> Option<Self> {
                Some(Self($value))
            }
        }
    )*};
}

arguments! {
    Int(Scalar), "an integer", |expr, instance| instance.scalar(term(expr)?);
    Bool(Scalar), "a Boolean", |expr, instance| instance.scalar(term(expr).filter(|term| term.is_bool())?);
    Constant(i64), "a constant integer", |expr, _| term(expr)?.constant()?;
    Set(Open), "a constant set", |expr, _| range(&expr.to_set()?).ok()?;
    Sets(Vec<Open>), "an array of constant sets", |expr, _|
        expr.items()?.iter().map(|item| range(&item.to_set()?).ok()).collect::<Option<_>>()?;
    Ints(Vec<Var>), "an array of integers", |expr, instance|
        terms(expr)?.iter().map(|&term| instance.var(term)).collect();
    Bools(Vec<Var>), "an array of Booleans", |expr, instance|
        terms(expr)?.iter().map(|&term| term.is_bool().then(|| instance.var(term))).collect::<Option<_>>()?;
    Constants(Vec<i64>), "an array of constants", |expr, _|
        terms(expr)?.iter().map(|term| term.constant()).collect::<Option<_>>()?;
}

/// The argument of the predicate `name` at `place`.
pub fn argument<A: Argument>(
    name: &str,
    args: &[Expr],
    place: usize,
    instance: &mut Instance,
) -> Result<A> {
    args.get(place).and_then(|expr| A::of(expr, instance)).ok_or_else(|| {
        if args.get(place).is_some_and(Expr::has_floats) {
            return Diagnostic::floats();
        }
        Diagnostic::new(format!("argument {} of `{name}` must be {}", place + 1, A::DESCRIPTION))
    })
}

/// A tuple of arguments.
pub trait Arguments: Sized {
    const COUNT: usize;

    fn of(name: &str, args: &[Expr], instance: &mut Instance) -> Result<Self>;
}

macro_rules! tuples {
    ($($count:literal: $($item:ident $place:literal)*;)*) => {$(
        impl<$($item: Argument),*> Arguments for ($($item,)*) {
            const COUNT: usize = $count;

            fn of(name: &str, args: &[Expr], instance: &mut Instance) -> Result<Self> {
                Ok(($(argument::<$item>(name, args, $place, instance)?,)*))
            }
        }
    )*};
}

tuples! {
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
}
