//! Terms as values.

use std::iter;
use std::ops::{AddAssign, SubAssign};
use std::sync::Arc;

use fd_runtime::{Constraint, Error, Literal, Model, Scalar, Var, VarOrInt};

use super::Scope;
use crate::constraints::global::{Argument, Input};
use crate::constraints::linear::{Addend, Deferred, Form, List};

/// An integer expression over variables, from [`term!`](crate::term).
///
/// It is an operand in `clpfd!` and `term!`, an objective, and an argument of
/// [`Store::define`](crate::Store::define) and of the global constraints. Like a constraint, it belongs to no store until it is used.
/// A variable or an integer converts to one, an iterator of terms can be summed, and `+=` and `-=` change one.
#[derive(Clone, Debug)]
#[must_use = "a term does nothing until it is used in a constraint or as an objective"]
pub struct Term(pub(super) Form<List>);

impl Term {
    /// The variable that the term is, if it is no more than that.
    pub(crate) fn as_var(&self) -> Option<Var> {
        match self.0.sum().ok()?.as_scalar()? {
            Scalar::Var(x) => Some(x),
            Scalar::Int(_) => None,
        }
    }

    /// Its value, if it is linear. `value_of` gives `None` for a variable of another store.
    pub(crate) fn linear_value(
        &self,
        value_of: &dyn Fn(Var) -> Option<i64>,
    ) -> Option<Result<i64, Error>> {
        self.0.sum().map_or_else(|error| Some(Err(error)), |sum| sum.value(value_of))
    }

    /// A variable that equals the term, which must from now on be defined.
    pub(crate) fn define(&self, model: &mut Model) -> Result<Var, Error> {
        let mut sum = self.0.sum()?;
        let defined = sum.resolve(model)?;
        defined.post(model)?;
        sum.into_var(model)
    }
}

impl<T: VarOrInt> From<T> for Term {
    fn from(operand: T) -> Self {
        Self(Form::of_scalars(&[operand.scalar()]))
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Self {
        term.clone()
    }
}

impl<T: Into<Term>> AddAssign<T> for Term {
    fn add_assign(&mut self, other: T) {
        self.0.add(1, &other.into().0);
    }
}

impl<T: Into<Term>> SubAssign<T> for Term {
    fn sub_assign(&mut self, other: T) {
        self.0.add(-1, &other.into().0);
    }
}

#[diagnostic::do_not_recommend]
impl Argument for Term {
    fn input(&self) -> Input {
        Input::Term(self.0.clone().into())
    }
}

#[diagnostic::do_not_recommend]
impl Argument for &Term {
    fn input(&self) -> Input {
        Term::input(self)
    }
}

impl<T: Into<Term>> iter::Sum<T> for Term {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        let mut total = Form::list(0);
        terms.for_each(|term| total.add(1, &term.into().0));
        Self(total)
    }
}

/// The sum of the parts of a `term!`.
pub fn term(constant: i128, parts: &[(i128, &dyn Addend)]) -> Term {
    Term(Form::of(constant, parts))
}

/// The part of a `term!` that needs a store.
pub fn deferred(
    make: impl Fn(&mut Scope<'_>) -> Result<(Term, Literal), Error> + Send + Sync + 'static,
) -> Form<List> {
    Form::deferred(Deferred(Arc::new(move |model| {
        let mut made = (Form::list(0), Literal::TRUE);
        Scope::open(model, false, &mut |scope| {
            let (Term(form), defined) = make(scope)?;
            scope.close(defined).map(|(defined, _)| made = (form, defined))
        })?;
        Ok(made)
    })))
}
