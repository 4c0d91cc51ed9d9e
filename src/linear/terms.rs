//! The variables of a linear form with their coefficients, as a propagator stores them.

use std::convert::Infallible;

use fd_runtime::{Cost, Var};
use smallvec::SmallVec;

/// A factor of a variable. The two that cost nothing have types of their own.
pub trait Coefficient: Copy + Send + Sync + 'static {
    type Negated: Coefficient;

    fn value(self) -> i64;
    fn negated(self) -> Self::Negated;
}

#[derive(Clone, Copy, Debug)]
pub struct Plus;

#[derive(Clone, Copy, Debug)]
pub struct Minus;

macro_rules! coefficient {
    ($name:ty, $this:ident => $value:expr, $negated:ty = $negation:expr) => {
        impl Coefficient for $name {
            type Negated = $negated;

            #[inline(always)]
            fn value($this) -> i64 {
                $value
            }

            #[inline]
            fn negated($this) -> $negated {
                $negation
            }
        }
    };
}

coefficient!(Plus, self => 1, Minus = Minus);
coefficient!(Minus, self => -1, Plus = Plus);
coefficient!(i64, self => self, i64 = -self);

/// A sequence of coefficients and variables.
pub trait Terms: Clone + Send + Sync + 'static {
    /// How many there are, if the type says so, and else more than any type has.
    const LEN: usize;

    const COST: Cost = if Self::LEN <= 4 { Cost::Constant } else { Cost::Linear };

    fn try_each<E>(&self, visit: impl FnMut(i64, Var) -> Result<(), E>) -> Result<(), E>;

    #[inline(always)]
    fn each(&self, mut visit: impl FnMut(i64, Var)) {
        let Ok(()) = self.try_each::<Infallible>(
            #[inline(always)]
            |coefficient, x| {
                visit(coefficient, x);
                Ok(())
            },
        );
    }
}

/// No term.
#[derive(Clone, Copy, Debug)]
pub struct Nil;

/// One term before others. A visit to them compiles to straight-line code.
#[derive(Clone, Copy, Debug)]
pub struct Cons<C, Rest>(pub C, pub Var, pub Rest);

/// Terms whose number is known only at run time.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct List(pub(super) SmallVec<[(i64, Var); 4]>);

/// The same, with coefficients of 1 for the first variables and −1 for the others.
#[derive(Clone, Debug)]
pub struct Units {
    pub(super) vars: Box<[Var]>,
    pub(super) added: usize,
}

impl Terms for Nil {
    const LEN: usize = 0;

    #[inline(always)]
    fn try_each<E>(&self, _: impl FnMut(i64, Var) -> Result<(), E>) -> Result<(), E> {
        Ok(())
    }
}

impl<C: Coefficient, Rest: Terms> Terms for Cons<C, Rest> {
    const LEN: usize = Rest::LEN + 1;

    #[inline(always)]
    fn try_each<E>(&self, mut visit: impl FnMut(i64, Var) -> Result<(), E>) -> Result<(), E> {
        visit(self.0.value(), self.1)?;
        self.2.try_each(visit)
    }
}

impl Terms for List {
    const LEN: usize = 1 << 16;

    #[inline(always)]
    fn try_each<E>(&self, mut visit: impl FnMut(i64, Var) -> Result<(), E>) -> Result<(), E> {
        for &(coefficient, x) in &self.0 {
            visit(coefficient, x)?;
        }
        Ok(())
    }
}

impl Terms for Units {
    const LEN: usize = List::LEN;

    #[inline(always)]
    fn try_each<E>(&self, mut visit: impl FnMut(i64, Var) -> Result<(), E>) -> Result<(), E> {
        let (added, subtracted) = self.vars.split_at(self.added);
        for &x in added {
            visit(1, x)?;
        }
        for &x in subtracted {
            visit(-1, x)?;
        }
        Ok(())
    }
}
