//! How a propagator stores its terms.
//!
//! A layout is a type, so loops over it unroll and coefficients of ±1 cost nothing. Forms that
//! differ only in the order of their terms have one layout, and share their code.

use fd_runtime::{Cost, Var};

/// The length of lists that have none in their type.
pub const MANY: usize = 1 << 16;

/// A number of terms, as a type.
pub trait Count: Clone + Send + Sync + 'static {
    const LEN: usize;
    type Next: Count;
    type Array<T: Copy + Send + Sync + 'static>: AsRef<[T]> + Clone + Send + Sync + 'static;

    /// Requires that `len` is this count.
    fn array<T: Copy + Send + Sync + 'static>(
        len: usize,
        item: &dyn Fn(usize) -> T,
    ) -> Self::Array<T>;
}

#[derive(Clone, Debug)]
pub struct Exactly<const N: usize>;

#[derive(Clone, Debug)]
pub struct Many;

macro_rules! counts {
    ($len:literal $($more:literal)*) => {
        impl Count for Exactly<$len> {
            const LEN: usize = $len;
            type Next = counts!(@first $($more)*);
            type Array<T: Copy + Send + Sync + 'static> = [T; $len];

            fn array<T: Copy + Send + Sync + 'static>(_: usize, item: &dyn Fn(usize) -> T) -> [T; $len] {
                std::array::from_fn(item)
            }
        }

        counts!($($more)*);
    };
    () => {};
    (@first) => { Many };
    (@first $len:literal $($more:literal)*) => { Exactly<$len> };
}

counts!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);

impl Count for Many {
    const LEN: usize = MANY;
    type Next = Many;
    type Array<T: Copy + Send + Sync + 'static> = Box<[T]>;

    fn array<T: Copy + Send + Sync + 'static>(len: usize, item: &dyn Fn(usize) -> T) -> Box<[T]> {
        (0..len).map(item).collect()
    }
}

pub trait Layout: Clone + Send + Sync + 'static {
    const LEN: usize;

    /// A short one runs straight from its chains, which is quicker than being queued.
    const COST: Cost = if Self::LEN <= 5 { Cost::Constant } else { Cost::Linear };

    /// The layouts with one more coefficient of 1, and of −1.
    type Plus: Layout;
    type Minus: Layout;

    /// Requires that the terms fit the layout, with the positive ones first.
    fn of(terms: &[(i64, Var)]) -> Self;

    /// The variables that are added, those that are subtracted, and those with a coefficient.
    fn parts(&self) -> (&[Var], &[Var], &[(i64, Var)]);
}

/// `P` variables added and `M` subtracted.
#[derive(Clone)]
pub struct Signed<P: Count, M: Count>(P::Array<Var>, M::Array<Var>);

/// `N` variables with coefficients.
#[derive(Clone)]
pub struct Weighted<N: Count>(N::Array<(i64, Var)>);

impl<P: Count, M: Count> Layout for Signed<P, M> {
    const LEN: usize = P::LEN + M::LEN;
    type Plus = Signed<P::Next, M>;
    type Minus = Signed<P, M::Next>;

    fn of(terms: &[(i64, Var)]) -> Self {
        let (added, subtracted) = terms.split_at(positive(terms));
        Self(vars::<P>(added), vars::<M>(subtracted))
    }

    #[inline]
    fn parts(&self) -> (&[Var], &[Var], &[(i64, Var)]) {
        (self.0.as_ref(), self.1.as_ref(), &[])
    }
}

pub(super) fn positive(terms: &[(i64, Var)]) -> usize {
    terms.iter().filter(|term| term.0 > 0).count()
}

fn vars<N: Count>(terms: &[(i64, Var)]) -> N::Array<Var> {
    N::array(terms.len(), &|place| terms[place].1)
}

impl<N: Count> Layout for Weighted<N> {
    const LEN: usize = N::LEN;
    type Plus = Weighted<N::Next>;
    type Minus = Weighted<N::Next>;

    fn of(terms: &[(i64, Var)]) -> Self {
        Self(N::array(terms.len(), &|place| terms[place]))
    }

    #[inline]
    fn parts(&self) -> (&[Var], &[Var], &[(i64, Var)]) {
        (&[], &[], self.0.as_ref())
    }
}
