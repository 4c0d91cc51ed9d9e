//! What a global constraint takes in the place of a variable.

use std::sync::Arc;

use fd_runtime::{Scalar, Var, VarOrInt};

use crate::constraints::linear::{Form, List};

/// A [`Var`], an integer, a [`Term`](crate::Term), or a reference to one. No other type can implement it.
///
/// A term gets a variable of its own when the constraint is posted. Where it is undefined, the constraint
/// is false.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a variable nor an integer",
    label = "expected a `Var`, an integer or a `Term`",
    note = "constraints are over whole numbers: scale a fraction, and number a name"
)]
pub trait Argument {
    #[doc(hidden)]
    fn input(&self) -> Input;
}

/// An [`Argument`], whatever its type. No other crate can name it, which keeps that trait sealed.
#[derive(Clone)]
pub enum Input {
    Var(Var),
    Int(i64),
    Term(Arc<Form<List>>),
}

#[diagnostic::do_not_recommend]
impl<T: VarOrInt> Argument for T {
    #[inline]
    fn input(&self) -> Input {
        match self.scalar() {
            Scalar::Var(x) => Input::Var(x),
            Scalar::Int(value) => Input::Int(value),
        }
    }
}

pub(crate) fn inputs(list: impl IntoIterator<Item: Argument>) -> Vec<Input> {
    list.into_iter().map(|item| item.input()).collect()
}
