//! The non-linear functions, made total.
//!
//! A temporary is posted outside any connective, so it must exist whatever its arguments are, and
//! have one value once they are fixed. Where a function is undefined, it is given a harmless
//! argument instead, and a literal tells the nearest comparison to be false.

use fd_runtime::range::{Open, Range};
use fd_runtime::{Constraint, Error, INF, Literal, Model, SUP, Scalar, Var};

use crate::constraints::arithmetic::{Application, Function, SafeArgument};
use crate::constraints::global;
use crate::constraints::linear::{Form, List, Multiply, Relation, Sum};
use crate::constraints::logic::{Member, any_of};

/// Posts the propagator of a function, and gives the variable for its result.
pub(super) struct FunctionBuilder<'m> {
    pub model: &'m mut Model,
    /// A variable or integer that the next function is known to equal, which then serves as its
    /// result in place of a temporary. The function is then also known to be defined.
    pub known_result: Option<Scalar>,
    /// The literals that say that the [`Term`](crate::Term)s which were read so far are defined.
    pub guards: Vec<Literal>,
}

impl Multiply for FunctionBuilder<'_> {
    fn multiply(&mut self, a: Sum, b: Sum) -> Result<Var, Error> {
        let is_square = a == b;
        let x = self.resolved(a)?.into_var(self.model)?;
        let y = if is_square { x } else { self.resolved(b)?.into_var(self.model)? };
        self.define(Function::Product, [x, y], 0)
    }
}

impl<'m> FunctionBuilder<'m> {
    #[inline]
    pub fn new(model: &'m mut Model) -> Self {
        Self { model, known_result: None, guards: Vec::new() }
    }

    /// The sum without its deferred parts, as the other methods need their arguments.
    #[inline]
    pub fn resolved(&mut self, mut sum: Sum) -> Result<Sum, Error> {
        if !sum.is_resolved() {
            self.guards.push(sum.resolve(self.model)?);
        }
        Ok(sum)
    }

    /// `yes` if the condition is true, and else `no`.
    #[inline]
    pub fn conditional(&mut self, condition: Var, yes: Sum, no: Sum) -> Result<Form<List>, Error> {
        self.known_result = None;
        if let (Some(yes), Some(no)) = (yes.as_constant(), no.as_constant()) {
            let mut form = Form::list(no);
            form.add(yes.checked_sub(no).ok_or(Error::Overflow)?, &Form::var(condition));
            return Ok(form);
        }
        let items = [no.into_var(self.model)?, yes.into_var(self.model)?].map(Scalar::Var);
        let result = self.result_among(&items)?;
        global::element(items, condition, result).post(self.model)?;
        Ok(Form::of_scalars(&[result.into()]))
    }

    /// The variable for a result in `min..=max`: the known result if there is one, and else a
    /// temporary.
    fn result(&mut self, min: i64, max: i64) -> Result<Var, Error> {
        let Some(known_result) = self.known_result.take() else {
            return self.model.temporary(min, max);
        };
        let result = self.model.var(known_result)?;
        // These bounds follow from the function. If they fail, that never gets to the record, so they must.
        if self.model.interval_after(result, min).is_none_or(|run| run.0 > max) {
            Member { x: result, set: Open::interval(min, max)? }.post(self.model)?;
        }
        self.model.unrecorded(|model| model.set_bounds(result, min, max))?;
        Ok(result)
    }

    /// Posts a function, and gives its result.
    fn define(
        &mut self,
        function: Function,
        arguments: [Var; 2],
        offset: i64,
    ) -> Result<Var, Error> {
        let result = self.result(INF, SUP)?;
        Application { function, arguments, offset, result }.post(self.model).map(|()| result)
    }

    /// `argument` if `defined` is true, and else `default`.
    #[inline]
    fn safe_argument(
        &mut self,
        defined: Literal,
        argument: Var,
        default: i64,
    ) -> Result<Var, Error> {
        let safe = self.model.temporary(INF, SUP)?;
        let cases = [
            (defined, Sum::of_terms([(1, safe), (-1, argument)].into_iter(), 0)),
            (!defined, Sum::of_terms([(1, safe)].into_iter(), (-default).into())),
        ];
        for (condition, difference) in cases {
            difference.record(self.model, Relation::Equal, (condition, Literal::FALSE));
        }
        SafeArgument { defined, argument, default, safe }.post(self.model).map(|()| safe)
    }

    /// A variable that is always in `valid` and equals `argument` if that is, with the literal that
    /// says whether it is.
    #[inline]
    fn restrict_argument(
        &mut self,
        argument: Var,
        valid: Open,
        default: i64,
    ) -> Result<(Var, Literal), Error> {
        if self.known_result.is_some() {
            Member { x: argument, set: valid.clone() }.post(self.model)?;
        }
        if self.model.domain(argument).intersection(&valid.complement()?)?.is_empty() {
            return Ok((argument, Literal::TRUE));
        }
        let defined = Member { x: argument, set: valid.clone() }.to_literal(self.model)?;
        let safe = self.safe_argument(defined, argument, default)?;
        Member { x: safe, set: valid }.post(self.model)?;
        Ok((safe, defined))
    }

    #[inline]
    fn restrict_exponent(&mut self, base: Var, exponent: Var) -> Result<(Var, Literal), Error> {
        if self.known_result.is_some() || self.model.min(exponent) >= 0 {
            return Ok((exponent, Literal::TRUE));
        }
        let units = Open::singleton(-1)?.union(&Open::singleton(1)?)?;
        let natural = Open::interval(0, SUP)?;
        let cases = [Member { x: base, set: units }, Member { x: exponent, set: natural }];
        let defined = any_of(cases).to_literal(self.model)?;
        Ok((self.safe_argument(defined, exponent, 0)?, defined))
    }

    #[inline]
    pub fn apply(&mut self, function: Function, a: Sum, b: Sum) -> Result<(Sum, Literal), Error> {
        if let (Some(a), Some(b)) = (a.as_constant(), b.as_constant()) {
            self.known_result = None;
            let value = function.of(a, b)?;
            return Ok((Sum::constant(value.unwrap_or(0))?, value.is_some().into()));
        }
        let (a, b) = (a.into_var(self.model)?, b.into_var(self.model)?);
        let (b, defined) = match function {
            Function::Min | Function::Max => (b, Literal::TRUE),
            Function::Pow => self.restrict_exponent(a, b)?,
            _ => self.restrict_argument(b, Open::singleton(0)?.complement()?, 1)?,
        };
        Ok((self.define(function, [a, b], 0)?.into(), defined))
    }

    pub fn abs(&mut self, a: Sum) -> Result<Sum, Error> {
        if let Some(a) = a.as_constant() {
            self.known_result = None;
            return Sum::constant(a.abs());
        }
        if let Some((x, y, offset)) = a.as_difference() {
            let (x, y) = (self.model.var(x)?, self.model.var(y)?);
            return self.define(Function::Distance, [x, y], offset).map(Sum::from);
        }
        let x = a.into_var(self.model)?;
        self.define(Function::Abs, [x, x], 0).map(Sum::from)
    }

    /// The variable for a result that is one of the items. Requires that there is an item.
    fn result_among(&mut self, items: &[Scalar]) -> Result<Var, Error> {
        debug_assert!(!items.is_empty());
        let (mut least, mut greatest) = (SUP, INF);
        for &item in items {
            let (min, max) = match item {
                Scalar::Int(value) => (value, value),
                Scalar::Var(x) => self.model.var(x).map(|x| self.model.bounds(x))?,
            };
            (least, greatest) = (least.min(min), greatest.max(max));
        }
        self.result(least, greatest)
    }

    fn undefined(&mut self) -> Result<(Var, Literal), Error> {
        self.known_result = None;
        Ok((self.model.var(0)?, Literal::FALSE))
    }

    #[inline]
    pub fn element(&mut self, items: &[Scalar], index: Sum) -> Result<(Var, Literal), Error> {
        let index = index.into_var(self.model)?;
        if items.is_empty() {
            return self.undefined();
        }
        let (index, defined) =
            self.restrict_argument(index, Open::interval(0, items.len() as i64 - 1)?, 0)?;
        let item = self.result_among(items)?;
        global::element(items, index, item).post(self.model)?;
        Ok((item, defined))
    }

    #[inline]
    pub fn count(&mut self, items: &[Scalar], value: Sum) -> Result<Var, Error> {
        let (value, times) = (value.into_var(self.model)?, self.result(0, items.len() as i64)?);
        global::count(items, value, times).post(self.model)?;
        Ok(times)
    }

    #[inline]
    pub fn extremum(
        &mut self,
        function: Function,
        items: &[Scalar],
    ) -> Result<(Var, Literal), Error> {
        if items.is_empty() {
            return self.undefined();
        }
        let item = self.result_among(items)?;
        match function {
            Function::Min => global::minimum(items, item).post(self.model)?,
            _ => global::maximum(items, item).post(self.model)?,
        }
        Ok((item, Literal::TRUE))
    }
}
