//! The Rust values that `clpfd!` takes as lists.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use fd_runtime::{Error, Scalar, Var, VarOrInt};

use super::{Scope, Term};
use crate::constraints::linear::{self, Form};
use crate::grid::{Grid, GridRow};

pub enum AsSlice {}
pub enum AsIterator {}

/// A place that holds a list. It is read, and not moved.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list",
    label = "expected a slice, an array, a `Vec`, or an iterator that can be cloned",
    note = "the list comes first, as in `element(list, index)`, and `[a, b]` makes one",
    note = "another collection needs `.iter()`, and braces move an iterator in: `{{ items }}`"
)]
pub trait List<Kind, Item> {
    fn items(&self) -> Vec<Item>;
}

macro_rules! lists {
    ($kind:ty, $item:ty, |$this:ident| $items:expr, $([$($generics:tt)*] $list:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> List<$kind, $item> for $list {
            fn items(&self) -> Vec<$item> {
                let $this = self;
                $items
            }
        }
    )*};
}

lists!(AsSlice, T, |list| list.to_vec(),
    [T: Clone] [T], [T: Clone] Vec<T>, [T: Clone, const N: usize] [T; N],
    [T: Clone] Box<[T]>, [T: Clone] Rc<[T]>, [T: Clone] Arc<[T]>);
lists!(AsIterator, T, |items| items.clone().collect(), [T, I: Iterator<Item = T> + Clone] I);
lists!((Kind,), T, |list| L::items(list),
    [Kind, T, L: List<Kind, T> + ?Sized] &L, [Kind, T, L: List<Kind, T> + ?Sized] &mut L);
lists!(AsSlice, Var, |grid| grid.vars(), [R: GridRow] Grid<R>);

/// The list argument of a built-in function, such as `sum` or `element`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a list of variables or integers",
    label = "expected a slice, an array, a `Vec` or an iterator of them"
)]
pub trait Items<T> {
    fn owned(self) -> Vec<T>;
}

#[diagnostic::do_not_recommend]
impl<T, I: IntoIterator<Item: IntoItem<Item = T>>> Items<T> for I {
    fn owned(self) -> Vec<T> {
        self.into_iter().map(|item| item.to_item()).collect()
    }
}

pub trait IntoItem {
    type Item;

    fn to_item(&self) -> Self::Item;
}

impl<T: VarOrInt> IntoItem for T {
    type Item = Scalar;

    fn to_item(&self) -> Scalar {
        self.scalar()
    }
}

macro_rules! terms {
    ($($term:ty),*) => {$(
        impl IntoItem for $term {
            type Item = Term;

            fn to_item(&self) -> Term {
                Term::clone(self)
            }
        }
    )*};
}

terms!(Term, &Term);

/// What the lists of the built-in functions hold.
pub trait Item: Sized {
    fn total(items: &[Self]) -> Form<linear::List>;
    fn scalars<'i>(items: &'i [Self], scope: &mut Scope) -> Result<Cow<'i, [Scalar]>, Error>;
}

impl Item for Scalar {
    fn total(items: &[Self]) -> Form<linear::List> {
        Form::of_scalars(items)
    }

    fn scalars<'i>(items: &'i [Self], _: &mut Scope) -> Result<Cow<'i, [Scalar]>, Error> {
        Ok(items.into())
    }
}

impl Item for Term {
    fn total(items: &[Self]) -> Form<linear::List> {
        items.iter().sum::<Self>().0
    }

    fn scalars<'i>(items: &'i [Self], scope: &mut Scope) -> Result<Cow<'i, [Scalar]>, Error> {
        items.iter().map(|term| scope.item(&term.0)).collect()
    }
}
