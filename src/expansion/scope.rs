//! Temporaries for the terms that are not linear.

use fd_runtime::range::Open;
use fd_runtime::{Error, Literal, Model, Origin, Scalar, Var};

use super::functions::FunctionBuilder;
use super::items::Item;
use super::operand::{Evaluate, Shown};
use crate::constraints::arithmetic::Function;
use crate::constraints::linear::{Addend, Form, Leaf, List, Nil, Shape, Single, Sum, forget_shape};
use crate::constraints::logic::{Member, conjunction};

/// The form of a function's result, which is an integer if both arguments are.
type ResultForm<A, B> = Form<<A as Shape>::Function<<B as Shape>::Function<Nil>>>;

/// A term that may be undefined, and the literal that says that it is not.
type Partial<F> = Result<(F, Literal), Error>;

/// The model, as the closure of one `clpfd!` sees it while it makes its temporaries.
pub struct Scope<'m> {
    builder: FunctionBuilder<'m>,
    /// Whether the constraints surely hold: they are not reified, and `inspect::conflict` is not
    /// leaving any out.
    posted: bool,
    /// Whether this `clpfd!` is inside a constraint that has an origin already, which is then kept.
    nested: bool,
}

impl<'m> Scope<'m> {
    /// Runs `body` in a new scope. It is not generic, so that each `clpfd!` adds little to a user's build.
    pub(super) fn open(
        model: &'m mut Model,
        posted: bool,
        body: &mut dyn FnMut(&mut Scope<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (posted, nested) = (posted && !model.is_muting(), model.is_named());
        body(&mut Self { builder: FunctionBuilder::new(model), posted, nested })
    }

    /// Ends the making of temporaries. Gives the literal that says that `defined` is true and all
    /// the terms are defined.
    pub(super) fn close(&mut self, defined: Literal) -> Result<(Literal, &mut Model), Error> {
        let defined = self.with_guards(defined)?;
        if !self.nested {
            self.builder.model.set_origin(None);
        }
        Ok((defined, self.builder.model))
    }

    /// Names the constraint that the next temporaries belong to.
    pub fn set_origin(&mut self, origin: &Origin) {
        if !self.nested {
            self.builder.model.set_origin(Some(*origin));
        }
    }

    /// Says that the next function equals `result`, as in `z #= x * y`. If the constraint surely
    /// holds, `z` serves as the result, and no temporary is made.
    pub fn reuse_as_result<S: Shape>(&mut self, result: &Form<S>) -> Result<(), Error> {
        self.builder.known_result = if self.posted { result.sum()?.as_scalar() } else { None };
        Ok(())
    }

    pub fn product<A: Shape, B: Shape>(
        &mut self,
        a: &Form<A>,
        b: &Form<B>,
    ) -> Result<Form<A::Times<B>>, Error> {
        let product = A::times(a, b, &mut self.builder);
        self.builder.known_result = None;
        product
    }

    pub fn apply<A: Shape, B: Shape>(
        &mut self,
        function: Function,
        a: &Form<A>,
        b: &Form<B>,
    ) -> Partial<ResultForm<A, B>> {
        let (a, b) = (self.argument(a)?, self.argument(b)?);
        let (result, defined) = self.builder.apply(function, a, b)?;
        Ok((Leaf::of(result, self.builder.model)?, defined))
    }

    pub fn abs<A: Shape>(&mut self, a: &Form<A>) -> Result<ResultForm<A, Nil>, Error> {
        let a = self.argument(a)?;
        Leaf::of(self.builder.abs(a)?, self.builder.model)
    }

    pub fn element<I: Shape>(
        &mut self,
        items: &[impl Item],
        index: &Form<I>,
    ) -> Partial<Form<Single>> {
        let (items, index) = (Item::scalars(items, self)?, self.argument(index)?);
        let (item, defined) = self.builder.element(&items, index)?;
        Ok((Form::var(item), defined))
    }

    pub fn count<V: Shape>(
        &mut self,
        items: &[impl Item],
        value: &Form<V>,
    ) -> Result<Form<Single>, Error> {
        let (items, value) = (Item::scalars(items, self)?, self.argument(value)?);
        self.builder.count(&items, value).map(Form::var)
    }

    /// The least or the greatest of the items. Requires that `function` is `Min` or `Max`.
    pub fn extremum(&mut self, function: Function, items: &[impl Item]) -> Partial<Form<Single>> {
        debug_assert!(matches!(function, Function::Min | Function::Max));
        let items = Item::scalars(items, self)?;
        let (item, defined) = self.builder.extremum(function, &items)?;
        Ok((Form::var(item), defined))
    }

    pub fn sum(&mut self, items: &[impl Item]) -> Result<Form<List>, Error> {
        Ok(Item::total(items))
    }

    /// `if condition { yes } else { no }`. Each branch comes with the literal that says that it is
    /// defined, which matters only if it is taken.
    #[inline]
    pub fn conditional(
        &mut self,
        condition: &Form<Single>,
        yes: (&dyn Addend, Literal),
        no: (&dyn Addend, Literal),
    ) -> Partial<Form<List>> {
        let condition = self.var(condition)?;
        let model = &mut *self.builder.model;
        let is_yes = model.literal(condition)?;
        let mut branch = |(form, defined): (&dyn Addend, Literal), is_taken: Literal| {
            let mut sum = forget_shape(form)?;
            let both = vec![sum.resolve(model)?, defined];
            let is_undefined = !conjunction(model, both)?;
            Ok::<_, Error>((sum, !conjunction(model, vec![is_taken, is_undefined])?))
        };
        let (yes, no) = (branch(yes, is_yes)?, branch(no, !is_yes)?);
        let defined = conjunction(model, vec![yes.1, no.1])?;
        Ok((self.builder.conditional(condition, yes.0, no.0)?, defined))
    }

    fn argument(&mut self, form: &dyn Addend) -> Result<Sum, Error> {
        self.builder.resolved(forget_shape(form)?)
    }

    /// An operand in parentheses, or a constraint as 0 or 1.
    pub fn term<E: Evaluate>(&mut self, term: &E) -> Result<Form<E::Shape>, Error> {
        term.evaluate(self.builder.model)
    }

    /// A term as an argument of a global constraint.
    pub fn var<S: Shape>(&mut self, term: &Form<S>) -> Result<Var, Error> {
        self.argument(term)?.into_var(self.builder.model)
    }

    /// A term as an item of a list.
    pub fn item<S: Shape>(&mut self, term: &Form<S>) -> Result<Scalar, Error> {
        let sum = self.argument(term)?;
        sum.as_scalar().map_or_else(|| sum.into_var(self.builder.model).map(Scalar::Var), Ok)
    }

    /// [`item`](Self::item), as a form again.
    pub fn item_form<S: Shape>(&mut self, term: &Form<S>) -> Result<Form<List>, Error> {
        self.item(term).map(|item| Form::of_scalars(&[item]))
    }

    pub fn member<S: Shape>(&mut self, term: &Form<S>, set: Open) -> Result<Member, Error> {
        Ok(Member { x: self.var(term)?, set })
    }

    /// The literal that says that `defined` is true, and that the [`Term`](crate::Term)s which were
    /// arguments since the last call are defined too.
    pub fn with_guards(&mut self, defined: Literal) -> Result<Literal, Error> {
        if self.builder.guards.is_empty() {
            return Ok(defined);
        }
        self.builder.guards.push(defined);
        conjunction(self.builder.model, std::mem::take(&mut self.builder.guards))
    }

    /// Tells a store that describes its constraints what the operands with these texts are.
    pub fn bind(&mut self, operands: &[(&'static str, &dyn Shown)]) {
        if self.builder.model.is_muting() && !self.nested {
            let scalar = |&(text, operand): &(_, &dyn Shown)| Some((text, operand.as_scalar()?));
            self.builder.model.bind(operands.iter().filter_map(scalar).collect());
        }
    }

    /// The literal that says that several terms are all defined.
    pub fn defined(&mut self, each: &[Literal]) -> Result<Literal, Error> {
        conjunction(self.builder.model, each.to_vec())
    }
}
