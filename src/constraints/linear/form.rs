//! Linear forms, and their arithmetic on values and on types at once.
//!
//! A macro cannot see whether `i` is a variable or an integer. Its form's type can: an integer
//! adds to the constant and leaves the type as it was.

use fd_runtime::{Error, Model, Scalar, Var, to_value};

use super::terms::{Coefficient, Cons, List, Nil, Plus, Terms};
use super::{Deferred, Sum};

/// Terms of the shape `S`, plus a constant.
#[derive(Clone, Debug)]
pub struct Form<S> {
    pub(super) terms: S,
    /// `None` after an overflow, which is reported when the form is used.
    pub(super) constant: Option<i128>,
}

/// The shape of one variable.
pub type Single = Cons<Plus, Nil>;

/// Gives a variable for the product of two sums.
pub trait Multiply {
    fn multiply(&mut self, a: Sum, b: Sum) -> Result<Var, Error>;
}

/// Terms that know the type of each operation's result.
pub trait Shape: Terms {
    type With<C: Coefficient>: Shape;
    type Join<B: Shape>: Shape;
    type Negated: Shape;
    type Scaled: Shape;
    type Times<B: Shape>: Shape;
    /// The product with a form `A` that has variables.
    type TimesTerms<A: Shape>: Shape;
    /// A function of this and of `L` is an integer only if both are.
    type Function<L: Leaf>: Leaf;

    fn with<C: Coefficient>(self, coefficient: C, x: Var) -> Self::With<C>;
    fn join<B: Shape>(&self, other: B) -> Self::Join<B>;
    fn negated(&self) -> Self::Negated;
    /// Clears `fits` if a coefficient is too large.
    fn scaled(&self, factor: i128, fits: &mut bool) -> Self::Scaled;

    fn times<B: Shape>(
        a: &Form<Self>,
        b: &Form<B>,
        scope: &mut dyn Multiply,
    ) -> Result<Form<Self::Times<B>>, Error>;

    fn times_terms<A: Shape>(
        a: &Form<A>,
        b: &Form<Self>,
        scope: &mut dyn Multiply,
    ) -> Result<Form<Self::TimesTerms<A>>, Error>;
}

/// The shape of a function's result: an integer, or one variable.
pub trait Leaf: Shape {
    fn of(value: Sum, model: &mut Model) -> Result<Form<Self>, Error>;
}

impl Leaf for Nil {
    fn of(value: Sum, _: &mut Model) -> Result<Form<Self>, Error> {
        Ok(Form { terms: Nil, constant: value.as_constant() })
    }
}

impl Leaf for Single {
    fn of(value: Sum, model: &mut Model) -> Result<Form<Self>, Error> {
        value.into_var(model).map(Form::var)
    }
}

fn scale(coefficient: i64, factor: i128, fits: &mut bool) -> i64 {
    let product = factor.checked_mul(coefficient.into()).and_then(|product| to_value(product).ok());
    *fits &= product.is_some();
    product.unwrap_or(0)
}

impl Shape for Nil {
    type With<C: Coefficient> = Cons<C, Nil>;
    type Join<B: Shape> = B;
    type Negated = Nil;
    type Scaled = Nil;
    type Times<B: Shape> = B::Scaled;
    type TimesTerms<A: Shape> = A::Scaled;
    type Function<L: Leaf> = L;

    fn with<C: Coefficient>(self, coefficient: C, x: Var) -> Cons<C, Nil> {
        Cons(coefficient, x, Nil)
    }

    fn join<B: Shape>(&self, other: B) -> B {
        other
    }

    fn negated(&self) -> Nil {
        Nil
    }

    fn scaled(&self, _: i128, _: &mut bool) -> Nil {
        Nil
    }

    fn times<B: Shape>(
        a: &Form<Nil>,
        b: &Form<B>,
        _: &mut dyn Multiply,
    ) -> Result<Form<B::Scaled>, Error> {
        Ok(b.scaled(a.integer()?))
    }

    fn times_terms<A: Shape>(
        a: &Form<A>,
        b: &Form<Nil>,
        _: &mut dyn Multiply,
    ) -> Result<Form<A::Scaled>, Error> {
        Ok(a.scaled(b.integer()?))
    }
}

/// The part of [`Shape`] that is the same for all that have variables.
macro_rules! products_of_terms {
    () => {
        type Times<B: Shape> = B::TimesTerms<Self>;
        type TimesTerms<A: Shape> = Single;
        type Function<L: Leaf> = Single;

        fn times<B: Shape>(
            a: &Form<Self>,
            b: &Form<B>,
            scope: &mut dyn Multiply,
        ) -> Result<Form<Self::Times<B>>, Error> {
            B::times_terms(a, b, scope)
        }

        fn times_terms<A: Shape>(
            a: &Form<A>,
            b: &Form<Self>,
            scope: &mut dyn Multiply,
        ) -> Result<Form<Single>, Error> {
            scope.multiply(a.sum()?, b.sum()?).map(Form::var)
        }
    };
}

impl<H: Coefficient, Rest: Shape> Shape for Cons<H, Rest> {
    type With<C: Coefficient> = Cons<C, Self>;
    type Join<B: Shape> = <Rest::Join<B> as Shape>::With<H>;
    type Negated = Cons<H::Negated, Rest::Negated>;
    type Scaled = Cons<i64, Rest::Scaled>;

    products_of_terms!();

    fn with<C: Coefficient>(self, coefficient: C, x: Var) -> Cons<C, Self> {
        Cons(coefficient, x, self)
    }

    fn join<B: Shape>(&self, other: B) -> Self::Join<B> {
        self.2.join(other).with(self.0, self.1)
    }

    fn negated(&self) -> Self::Negated {
        Cons(self.0.negated(), self.1, self.2.negated())
    }

    fn scaled(&self, factor: i128, fits: &mut bool) -> Self::Scaled {
        Cons(scale(self.0.value(), factor, fits), self.1, self.2.scaled(factor, fits))
    }
}

impl Shape for List {
    type With<C: Coefficient> = List;
    type Join<B: Shape> = List;
    type Negated = List;
    type Scaled = List;

    products_of_terms!();

    fn with<C: Coefficient>(mut self, coefficient: C, x: Var) -> List {
        self.0.push((coefficient.value(), x));
        self
    }

    fn join<B: Shape>(&self, other: B) -> List {
        let mut joined = self.clone();
        other.append_to(&mut joined);
        joined
    }

    fn negated(&self) -> List {
        self.scaled(-1, &mut true)
    }

    fn scaled(&self, factor: i128, fits: &mut bool) -> List {
        let mut scaled = self.clone();
        scaled.scale_from((0, 0), factor, fits);
        scaled
    }
}

impl List {
    /// Scales the variables and the deferred parts from these positions on.
    #[inline]
    fn scale_from(&mut self, (vars, parts): (usize, usize), factor: i128, fits: &mut bool) {
        self.0[vars..].iter_mut().for_each(|term| term.0 = scale(term.0, factor, fits));
        self.1[parts..].iter_mut().for_each(|term| term.0 = scale(term.0, factor, fits));
    }
}

#[inline]
fn add(a: Option<i128>, b: Option<i128>) -> Option<i128> {
    a?.checked_add(b?)
}

#[inline]
fn multiply(a: Option<i128>, factor: i128) -> Option<i128> {
    a?.checked_mul(factor)
}

impl Form<Nil> {
    /// The start of a sum whose shape is a type.
    #[inline]
    pub fn constant(constant: i128) -> Self {
        Self { terms: Nil, constant: Some(constant) }
    }

    /// An integer operand, which must be a value.
    #[inline]
    pub(crate) fn value(bound: i64) -> Self {
        Self { terms: Nil, constant: to_value(bound.into()).ok().map(i128::from) }
    }

    pub(crate) fn integer(&self) -> Result<i128, Error> {
        self.constant.ok_or(Error::Overflow)
    }
}

impl Form<Single> {
    #[inline]
    pub(crate) fn var(x: Var) -> Self {
        Self { terms: Cons(Plus, x, Nil), constant: Some(0) }
    }
}

/// A form of any shape.
pub trait Addend {
    /// Appends the terms, and gives the constant.
    fn append_to(&self, list: &mut List) -> Option<i128>;
}

impl<S: Shape> Addend for Form<S> {
    fn append_to(&self, list: &mut List) -> Option<i128> {
        self.terms.append_to(list);
        self.constant
    }
}

impl Form<List> {
    /// The start of a sum that is too long for a type, or is made in a loop.
    pub fn list(constant: i128) -> Self {
        Self { terms: List::default(), constant: Some(constant) }
    }

    pub(crate) fn deferred(part: Deferred) -> Self {
        Self { terms: List(Default::default(), vec![(1, part)]), constant: Some(0) }
    }

    pub(crate) fn of_scalars(items: &[Scalar]) -> Self {
        let mut sum = Self::list(0);
        for &item in items {
            match item {
                Scalar::Var(x) => sum.terms.0.push((1, x)),
                Scalar::Int(bound) => sum.add(1, &Form::value(bound)),
            }
        }
        sum
    }

    /// A constant plus multiples of forms. As a table, it compiles quickly however long it is.
    pub fn of(constant: i128, addends: &[(i128, &dyn Addend)]) -> Self {
        let mut sum = Self::list(constant);
        addends.iter().for_each(|&(factor, addend)| sum.add(factor, addend));
        sum
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: i128, other: &dyn Addend) {
        let (first, mut fits) = ((self.terms.0.len(), self.terms.1.len()), true);
        let constant = multiply(other.append_to(&mut self.terms), factor);
        self.terms.scale_from(first, factor, &mut fits);
        self.constant = add(self.constant, constant).filter(|_| fits);
    }
}

// These stay out of line, so that statements of one shape share their code.
impl<S: Shape> Form<S> {
    /// The sum.
    #[inline(never)]
    pub fn plus<B: Shape>(self, other: &Form<B>) -> Form<B::Join<S>> {
        Form { terms: other.terms.join(self.terms), constant: add(self.constant, other.constant) }
    }

    /// The difference.
    #[inline(never)]
    pub fn minus<B: Shape>(self, other: &Form<B>) -> Form<<B::Negated as Shape>::Join<S>> {
        self.plus(&Form { terms: other.terms.negated(), constant: multiply(other.constant, -1) })
    }

    /// The product with an integer.
    #[inline(never)]
    pub fn scaled(&self, factor: i128) -> Form<S::Scaled> {
        let mut fits = true;
        let terms = self.terms.scaled(factor, &mut fits);
        Form { terms, constant: multiply(self.constant, factor).filter(|_| fits) }
    }

    /// The same form, with its shape forgotten.
    pub(crate) fn sum(&self) -> Result<Sum, Error> {
        forget_shape(self)
    }
}

#[inline(never)]
pub(crate) fn forget_shape(form: &dyn Addend) -> Result<Sum, Error> {
    let mut terms = List::default();
    let constant = form.append_to(&mut terms);
    Sum::new(terms, constant)
}
