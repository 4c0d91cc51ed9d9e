//! The one place where a propagator is chosen for a linear constraint.

use std::ops::Range;

use fd_runtime::{
    Constraint, Error, Literal, MAX_VALUE, Model, Propagator, Reifiable, Var, to_value,
};

use super::propagators::layout::{Exactly, Layout, Many, Signed, Weighted, positive};
use super::propagators::{
    AtMost, AtMostConstant, Equal, EqualOffset, Exact, NotEqual, add_equal_constant,
    add_incremental, add_not_equal_offsets, add_precedence, add_row, add_square_equation,
    is_admitted,
};
use super::{Related, Relation, Sum};
use crate::constraints::logic::provided;

/// From this length on, keeping a sum up to date costs less than adding it up again.
const SHORTEST_INCREMENTAL: usize = 9;

/// Equations of these lengths are added up anew at each run, unless they mostly count 0/1
/// variables. A count seldom prunes, which the incremental sum sees at less cost. In a small store
/// they are rows of a system.
const MEDIUM: Range<usize> = 6..33;

/// Two coefficients make an equation narrow in many small steps, which a system takes without
/// storing them. So in a small store such an equation counts as medium from this length, however it
/// is written.
const SHORTEST_WEIGHTED: usize = 3;

type Units<const ADDED: usize, const LEN: usize> = Signed<Exactly<ADDED>, Exactly<LEN>>;

/// Adds a propagator that was compiled for one layout of terms.
pub(super) type Add = fn(Normal, &mut Model, &Sum) -> Result<(), Error>;

/// A constraint on a sum in normal form: `= 0` or `≤ 0`, which holds if `holds` is true and fails
/// if `fails` is. So `≠` is an `=` that fails. A `≤` that is known to fail is turned round instead.
#[derive(Clone, Copy)]
pub struct Normal {
    is_equality: bool,
    holds: Literal,
    fails: Literal,
}

impl Normal {
    fn is_posted(self) -> bool {
        self.holds == Literal::TRUE
    }

    fn is_negated(self) -> bool {
        self.fails == Literal::TRUE
    }

    fn add(self, model: &mut Model, propagator: impl Reifiable) -> Result<(), Error> {
        match self.is_posted() {
            true => model.add(propagator).map(drop),
            false => model.add_reified(self.holds, self.fails, propagator),
        }
    }

    // There is a function for each propagator, so that a user's crate compiles only those it needs.

    pub(super) fn equal<L: Layout>(self, model: &mut Model, sum: &Sum) -> Result<(), Error> {
        model.add(Equal(L::linear(sum))).map(drop)
    }

    pub(super) fn not_equal<L: Layout>(self, model: &mut Model, sum: &Sum) -> Result<(), Error> {
        model.add(NotEqual(L::linear(sum))).map(drop)
    }

    pub(super) fn at_most<L: Layout>(self, model: &mut Model, sum: &Sum) -> Result<(), Error> {
        model.add(AtMost(L::linear(sum))).map(drop)
    }

    pub(super) fn reified_equal<L: Layout>(
        self,
        model: &mut Model,
        sum: &Sum,
    ) -> Result<(), Error> {
        model.add_reified(self.holds, self.fails, Equal(L::linear(sum)))
    }

    pub(super) fn reified_at_most<L: Layout>(
        self,
        model: &mut Model,
        sum: &Sum,
    ) -> Result<(), Error> {
        model.add_reified(self.holds, self.fails, AtMost(L::linear(sum)))
    }

    fn any<L: Layout>(self) -> Add {
        match (self.is_equality, self.is_posted()) {
            (true, true) => Self::equal::<L>,
            (true, false) if self.is_negated() => Self::not_equal::<L>,
            (true, false) => Self::reified_equal::<L>,
            (false, true) => Self::at_most::<L>,
            (false, false) => Self::reified_at_most::<L>,
        }
    }
}

impl Sum {
    /// Makes the relation to 0 hold if `holds` is true, and fail if `fails` is.
    pub fn reify(
        self,
        model: &mut Model,
        relation: Relation,
        holds: Literal,
        fails: Literal,
    ) -> Result<(), Error> {
        self.dispatch(model, relation, (holds, fails), None)
    }

    /// [`reify`](Self::reify), with the propagator that `clpfd!` compiled for the terms as they
    /// were written. It is used unless simplifying changes them, or a special case applies.
    pub(super) fn dispatch(
        mut self,
        model: &mut Model,
        relation: Relation,
        (holds, fails): (Literal, Literal),
        compiled: Option<Add>,
    ) -> Result<(), Error> {
        // The parts of a `term!` that are not linear have no variables yet.
        if !self.is_resolved() {
            let defined = self.resolve(model)?;
            return provided(defined, Related(self, relation)).reify(model, holds, fails);
        }
        let is_unchanged = !self.simplify(model, relation)?;
        if let Some(literal) = self.as_literal(model, relation)? {
            return literal.reify(model, holds, fails);
        }
        self.record(model, relation, (holds, fails));
        model.unrecorded(|model| {
            self.normalize(model, relation, (holds, fails), compiled.filter(|_| is_unchanged))
        })
    }

    /// Brings a simplified sum to its [`Normal`] form, and goes on to choose its propagator.
    fn normalize(
        mut self,
        model: &mut Model,
        relation: Relation,
        (mut holds, mut fails): (Literal, Literal),
        compiled: Option<Add>,
    ) -> Result<(), Error> {
        let is_turned = relation == Relation::AtMost && model.is_true(fails);
        if is_turned {
            self.negate();
            self.constant += 1;
        }
        if is_turned || relation == Relation::NotEqual {
            (holds, fails) = (fails, holds);
        }
        if model.is_true(holds) {
            model.make_true(!fails)?;
            (holds, fails) = (Literal::TRUE, Literal::FALSE);
        } else if model.is_true(fails) {
            model.make_true(!holds)?;
            (holds, fails) = (Literal::FALSE, Literal::TRUE);
        }
        let normal = Normal { is_equality: relation != Relation::AtMost, holds, fails };
        self.choose(model, normal, compiled)
    }

    /// The choice, from the most special case to the most general. Each special propagator's own
    /// comment gives its gain over the general one.
    fn choose(
        mut self,
        model: &mut Model,
        normal: Normal,
        compiled: Option<Add>,
    ) -> Result<(), Error> {
        let Normal { is_equality, holds, fails } = normal;
        if let (&[(sign, x)], Ok(constant)) = (self.terms.0.as_slice(), to_value(self.constant))
            && constant.abs() < MAX_VALUE
        {
            return compare_with_constant(model, normal, (sign, x), -sign * constant);
        }
        let difference = self.as_difference();
        if let Some((x, y, offset)) = difference.filter(|_| is_equality) {
            if normal.is_negated() {
                return add_not_equal_offsets(model, x, y, [offset]);
            }
            if normal.is_posted() {
                // It runs at once, so that a temporary has its bounds when it is next used.
                EqualOffset { x, y, offset }.propagate(model)?;
            }
            return normal.add(model, EqualOffset { x, y, offset });
        }
        if !self.fits_64_bits(model) {
            let mut exact = Exact { sum: self, is_equality };
            // One run often bounds the last variable, and then 64 bits will do.
            if normal.is_posted() {
                exact.propagate(model)?;
            }
            if !exact.sum.fits_64_bits(model) {
                return normal.add(model, exact);
            }
            self = exact.sum;
        }
        debug_assert!(self.has_distinct_vars(model), "only the exact propagator allows repeats");
        if let Some((before, after, offset)) = difference.filter(|_| !is_equality) {
            return add_precedence(model, (before, -offset, after), (holds, fails));
        }
        let is_equation = is_equality && normal.is_posted();
        if is_equation && add_square_equation(model, &self)? {
            return Ok(());
        }
        let is_medium = is_equation && self.is_medium(model, compiled.is_some());
        if let Some(add) = compiled.filter(|_| !is_medium) {
            self.sort_by_sign();
            return add(normal, model, &self);
        }
        let len = self.terms.0.len();
        if is_equality && 2 * positive(&self.terms.0) < len {
            self.negate();
        }
        if is_medium && model.may_be_small() && is_admitted(model, &self.terms.0) {
            return add_row(model, &self);
        }
        if !is_medium && normal.is_posted() && len >= SHORTEST_INCREMENTAL {
            return add_incremental(model, &self, is_equality);
        }
        self.sort_by_sign();
        library_layout(normal, &self.terms.0)(normal, model, &self)
    }

    /// Whether `sum = 0` is a [medium](MEDIUM) equation.
    fn is_medium(&self, model: &Model, is_compiled: bool) -> bool {
        let terms = self.terms.0.as_slice();
        let is_boolean = |&&(c, x): &&(i64, Var)| c.abs() == 1 && model.max(x) - model.min(x) == 1;
        let is_count = || 2 * terms.iter().filter(is_boolean).count() > terms.len();
        let weighted = terms.iter().filter(|term| term.0.abs() > 1).count();
        let has_length = match weighted > 1 && model.may_be_small() {
            true => (SHORTEST_WEIGHTED..MEDIUM.end).contains(&terms.len()),
            false => MEDIUM.contains(&terms.len()) && !is_compiled,
        };
        has_length && !is_count()
    }
}

/// The general propagator, for one of the layouts that are compiled here.
///
/// Without a layout of a known length, `costas` takes 1.8 times the instructions, `kakuro` 1.6 and
/// `recurrence` 1.3. On short inequalities one saved only 3%, so they have none. Leaving out
/// coefficients of ±1 saves a tenth.
fn library_layout(normal: Normal, terms: &[(i64, Var)]) -> Add {
    let is_equation = normal.is_equality && normal.is_posted();
    let is_signed = terms.iter().all(|term| term.0.abs() == 1);
    match (is_equation, is_signed, positive(terms), terms.len()) {
        (true, true, 2, 3) => Normal::equal::<Units<2, 3>>,
        (true, true, 3, 3) => Normal::equal::<Units<3, 3>>,
        (true, true, 3, 4) => Normal::equal::<Units<3, 4>>,
        (true, true, 4, 4) => Normal::equal::<Units<4, 4>>,
        (true, true, 4, 5) => Normal::equal::<Units<4, 5>>,
        (true, true, 5, 5) => Normal::equal::<Units<5, 5>>,
        (true, _, _, 2) => Normal::equal::<Weighted<Exactly<2>>>,
        (true, _, _, 3) => Normal::equal::<Weighted<Exactly<3>>>,
        (true, _, _, 4) => Normal::equal::<Weighted<Exactly<4>>>,
        (_, true, ..) => normal.any::<Signed<Many, Many>>(),
        (_, false, ..) => normal.any::<Weighted<Many>>(),
    }
}

/// `x = value`; or for an inequality, `x ≤ value` if the sign is 1 and `x ≥ value` if it is −1.
fn compare_with_constant(
    model: &mut Model,
    normal: Normal,
    (sign, x): (i64, Var),
    value: i64,
) -> Result<(), Error> {
    let Normal { is_equality, holds, fails } = normal;
    match (is_equality, normal.is_posted()) {
        (true, true) => Ok(model.fix(x, value)?),
        (true, false) if normal.is_negated() => Ok(model.prune(x, value)?),
        (true, false) => add_equal_constant(model, x, value, (holds, fails)),
        (false, true) if sign > 0 => Ok(model.set_max(x, value)?),
        (false, true) => Ok(model.set_min(x, value)?),
        (false, false) if sign > 0 => {
            model.add_reified(holds, fails, AtMostConstant { x, limit: value })
        }
        (false, false) => model.add_reified(fails, holds, AtMostConstant { x, limit: value - 1 }),
    }
}
