//! Rust values as arguments of constraints: variables, and integers of any width.

use super::{Var, to_bound};

/// A variable or an integer, when which of them is known only at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// A variable.
    Var(Var),
    /// An integer. One that is no value is an [`Overflow`](crate::Error::Overflow) when posted.
    Int(i64),
}

impl From<Var> for Scalar {
    fn from(x: Var) -> Self {
        Self::Var(x)
    }
}

impl From<i64> for Scalar {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

pub(crate) mod sealed {
    /// Only this crate and `clpfd::integer!` implement it.
    pub trait Sealed {}

    impl Sealed for super::Var {}
    impl Sealed for super::Scalar {}
    impl<T: Sealed + ?Sized> Sealed for &T {}
    impl<T: Sealed + ?Sized> Sealed for &mut T {}
}

/// A [`Var`], a [`Scalar`], an [`Integer`], or a reference to one. No other type can implement it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a variable nor an integer",
    label = "expected a `Var` or an integer",
    note = "constraints are over whole numbers: scale a fraction, and number a name"
)]
pub trait VarOrInt: sealed::Sealed {
    /// Which of the two it is.
    fn scalar(&self) -> Scalar;
}

/// A Rust integer of any width, a `bool` as 0 or 1, or a reference to one. No other type can
/// implement it, but through `clpfd::variants!` or `clpfd::integer!`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer",
    label = "expected an integer",
    note = "an indexical reads a variable with `val(..)`, `min(..)` or `max(..)`"
)]
pub trait Integer: sealed::Sealed {
    /// The integer if it is a value, else [`INF`](crate::INF) or [`SUP`](crate::SUP).
    fn bound(&self) -> i64;

    /// The integer itself, as far as 128 bits hold it.
    #[doc(hidden)]
    fn wide(&self) -> i128 {
        self.bound().into()
    }
}

impl VarOrInt for Var {
    #[inline]
    fn scalar(&self) -> Scalar {
        Scalar::Var(*self)
    }
}

impl VarOrInt for Scalar {
    #[inline]
    fn scalar(&self) -> Scalar {
        *self
    }
}

#[diagnostic::do_not_recommend]
impl<T: VarOrInt + ?Sized> VarOrInt for &T {
    #[inline]
    fn scalar(&self) -> Scalar {
        T::scalar(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: VarOrInt + ?Sized> VarOrInt for &mut T {
    #[inline]
    fn scalar(&self) -> Scalar {
        T::scalar(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Integer + ?Sized> Integer for &T {
    #[inline]
    fn bound(&self) -> i64 {
        T::bound(self)
    }

    fn wide(&self) -> i128 {
        T::wide(self)
    }
}

macro_rules! integers {
    ($($int:ty)*) => {$(
        impl sealed::Sealed for $int {}

        #[diagnostic::do_not_recommend]
        impl Integer for $int {
            #[inline]
            fn bound(&self) -> i64 {
                to_bound(self.wide())
            }

            #[inline]
            fn wide(&self) -> i128 {
                i128::try_from(*self).unwrap_or(i128::MAX)
            }
        }

        #[diagnostic::do_not_recommend]
        impl VarOrInt for $int {
            #[inline]
            fn scalar(&self) -> Scalar {
                Scalar::Int(self.bound())
            }
        }
    )*};
}

integers!(bool i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
