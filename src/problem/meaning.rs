//! States a user's indexical in the other kinds of constraint.
//!
//! The macro gives the rules as an expression over the values of their variables. That becomes a formula here, so that
//! presolve, the search for cycles, the linear relaxation and the writer of FlatZinc need not know of indexicals.
//! The rules of one constraint mostly say the same thing, each for its own variable, and equal parts are merged.
//! A fold that the turns of a loop share is lowered once, so that the formula is about as long as the list.

use std::iter::successors;
use std::ops::Range;
use std::sync::Arc;

use fd_runtime::__private::Reader;
use fd_runtime::__private::indexical::{Expr, Layout, Meaning};
use fd_runtime::range::Range as _;
use fd_runtime::{Error, Literal, Var};
use smallvec::SmallVec;

use super::{Builder, Constraint, Formula, LinearExpr, Opaque, Relation};
use crate::constraints::arithmetic::Function;
use crate::support::hash::Map;

/// A rule that makes holes is worth its own propagator for a variable with at most this many values.
const FEW_VALUES: u64 = 256;

/// The most items of a shared list that one turn spells out at one place. More are folded into a variable.
const BLOCK: usize = 4;

/// Long sums are written out if at most this many comparisons of the merged rules have them, and else get variables.
const FEW_USES: usize = 4;

/// One posting of an indexical.
pub(crate) struct Indexical {
    meaning: &'static Meaning,
    operands: Operands,
    /// The variables among the operands, which may repeat.
    pub vars: Vec<Var>,
    /// Its propagators in the store.
    ids: Range<u32>,
}

/// The operands of a constraint, or of one item of a list within it.
struct Operands {
    vars: SmallVec<[Var; 2]>,
    integers: SmallVec<[i64; 2]>,
    lists: Box<[Box<[Operands]>]>,
    /// For a turn of a loop: each shared list, and the places of the items that this turn leaves out.
    selections: Vec<(Arc<SharedList>, Range<usize>)>,
}

/// The list of one fold, for all the turns of a loop.
struct SharedList {
    items: Box<[Operands]>,
    widest_gap: usize,
}

impl Operands {
    fn read(
        &Layout(vars, integers, lists, _): &Layout,
        reader: &mut Reader,
        seen: &mut Vec<Var>,
    ) -> Self {
        let vars = SmallVec::from_iter((0..vars).map(|_| reader.var()));
        seen.extend_from_slice(&vars);
        let integers = (0..integers).map(|_| reader.int() as i64).collect();
        let lists = lists.iter().map(|item| Self::read_list(item, reader, seen)).collect();
        Self { vars, integers, lists, selections: Vec::new() }
    }

    fn read_list(item: &Layout, reader: &mut Reader, seen: &mut Vec<Var>) -> Box<[Self]> {
        let mut turns = Box::from_iter((0..reader.count()).map(|_| Self::read(item, reader, seen)));
        for shared in item.3 {
            let items = Self::read_list(shared, reader, seen);
            let gaps = Vec::from_iter(turns.iter().map(|_| reader.count()..reader.count()));
            let widest_gap = gaps.iter().map(Range::len).max().unwrap_or(0);
            let list = Arc::new(SharedList { items, widest_gap });
            for (turn, gap) in turns.iter_mut().zip(gaps) {
                turn.selections.push((list.clone(), gap));
            }
        }
        turns
    }

    /// Visits the parts of a list in an expression, each with the operands that it names.
    fn try_for_each<'o>(
        &'o self,
        parts: &'static [Expr],
        visit: &mut impl FnMut(&'static Expr, &'o Self) -> Lower<()>,
    ) -> Lower<()> {
        parts.iter().try_for_each(|part| match *part {
            Expr::ForEach(list, inner) => {
                self.lists[list].iter().try_for_each(|item| item.try_for_each(inner, visit))
            }
            _ => visit(part, self),
        })
    }

    fn each(&self, parts: &'static [Expr]) -> Vec<(&'static Expr, &Self)> {
        let mut expanded = Vec::new();
        let _ = self.try_for_each(parts, &mut |part, scope| {
            expanded.push((part, scope));
            Ok(())
        });
        expanded
    }
}

/// What the constraints that were added for an indexical can do in the place of its propagators.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lowered {
    /// They say the same, and prune as much.
    Fully,
    /// They say the same, but the propagators may prune more.
    WithLessPruning,
    /// They say less. A rule calls a Rust function, or would need a variable beyond the values.
    Partly,
}

impl Indexical {
    pub(super) fn read(meaning: &'static Meaning, reader: &mut Reader) -> Self {
        let mut vars = Vec::new();
        let operands = Operands::read(&meaning.operands, reader, &mut vars);
        Self { meaning, operands, vars, ids: reader.count() as u32..reader.count() as u32 }
    }

    /// Its propagators alone. `constraint` is the one whose kind it is.
    pub fn as_opaque(&self, constraint: &Constraint) -> Opaque {
        let mut vars = Vec::new();
        constraint.for_each_var(|x| vars.push(x));
        vars.sort_unstable();
        vars.dedup();
        Opaque { ids: self.ids.clone(), vars, rows: Vec::new(), is_handwritten: false }
    }

    /// Adds constraints by which it holds if `holds` is true, and fails if `fails` is.
    pub fn lower(&self, builder: &mut Builder, holds: Literal, fails: Literal) -> Lowered {
        let mut lowering = Lowering { builder, outcome: Lowered::Fully, shared: Shared::default() };
        let mut rules = Vec::new();
        for (rule, scope) in self.operands.each(self.meaning.rules) {
            match lowering.rule(rule, scope) {
                Ok(Formula::Literal(Literal::TRUE)) => {}
                Ok(formula) => rules.push(formula),
                Err(_) => lowering.note(Lowered::Partly),
            }
        }
        let formula = lowering.finish(Formula::all(rules));
        let outcome = lowering.outcome;
        builder.reify(
            formula,
            holds,
            if outcome == Lowered::Partly { Literal::FALSE } else { fails },
        );
        outcome
    }
}

/// The value of a term.
#[derive(Clone)]
enum Value {
    /// `inf` if the sign is −1, and `sup` if it is 1.
    Infinite(i64),
    /// An expression over a positive divisor, rounded down. A comparison multiplies out, so that the quotient
    /// needs no variable.
    Finite(LinearExpr, i128),
}

/// Why a term has no counterpart among the constraints.
struct Inexpressible;

impl From<Error> for Inexpressible {
    fn from(_: Error) -> Self {
        Self
    }
}

type Lower<T> = Result<T, Inexpressible>;

impl Value {
    fn of(expr: impl Into<LinearExpr>) -> Self {
        Self::Finite(expr.into(), 1)
    }

    fn negated(self) -> Lower<Self> {
        Ok(match self {
            Self::Infinite(sign) => Self::Infinite(-sign),
            Self::Finite(expr, divisor) => {
                let mut expr = expr.negated();
                expr.add_constant(divisor - 1)?;
                Self::Finite(expr, divisor)
            }
        })
    }
}

/// Adds one expression to another, without the checked product that `LinearExpr::add` takes for each term.
fn append(sum: &mut LinearExpr, other: &LinearExpr) -> Result<(), Error> {
    sum.terms.extend_from_slice(&other.terms);
    sum.add_constant(other.constant)
}

struct Lowering<'l, 'p> {
    builder: &'l mut Builder<'p>,
    outcome: Lowered,
    shared: Shared,
}

impl Lowering<'_, '_> {
    fn note(&mut self, outcome: Lowered) {
        self.outcome = self.outcome.max(outcome);
    }

    fn rule(&mut self, rule: &'static Expr, scope: &Operands) -> Lower<Formula> {
        let &Expr::In(target, range) = rule else { return Err(Inexpressible) };
        let parts = self.conjuncts(&self.value_of(scope.vars[target]), range, scope)?;
        if !scope.selections.is_empty() && self.shared.repeats(rule, &parts) {
            return Ok(true.into());
        }
        let formula = Formula::all(parts);
        // The propagator of a union keeps only the values of some part, while a clause waits until one part is left.
        let is_small = self.builder.problem.domain(scope.vars[target]).size() <= FEW_VALUES;
        let is_union =
            |part: &Formula| matches!(part, Formula::Any(ways) if is_small || ways.len() > 2);
        if is_union(&formula)
            || matches!(&formula, Formula::All(parts) if parts.iter().any(is_union))
        {
            self.note(Lowered::WithLessPruning);
        }
        Ok(formula)
    }

    fn each(
        &mut self,
        parts: &'static [Expr],
        scope: &Operands,
        mut lower: impl FnMut(&mut Self, &'static Expr, &Operands) -> Lower<Formula>,
    ) -> Lower<Vec<Formula>> {
        scope.each(parts).into_iter().map(|(part, scope)| lower(self, part, scope)).collect()
    }

    fn condition(&mut self, condition: &'static Expr, scope: &Operands) -> Lower<Formula> {
        let mut compare = |a, relation, b, is_negated: bool| {
            let mut parts = Vec::new();
            let (a, b) = (self.term(a, scope, &mut parts)?, self.term(b, scope, &mut parts)?);
            let comparison = self.compare(a, relation, b)?;
            parts.push(if is_negated { !comparison } else { comparison });
            Ok(Formula::all(parts))
        };
        match *condition {
            Expr::AtMost(a, b) => compare(a, Relation::AtMost, b, false),
            Expr::Less(a, b) => compare(b, Relation::AtMost, a, true),
            Expr::Equal(a, b) => compare(a, Relation::Equal, b, false),
            Expr::Differs(a, b) => compare(a, Relation::Equal, b, true),
            Expr::In(x, range) => self.member(&self.value_of(scope.vars[x]), range, scope),
            Expr::Not(inner) => Ok(!self.condition(inner, scope)?),
            Expr::All(parts) => self.each(parts, scope, Self::condition).map(Formula::all),
            Expr::Any(parts) => self.each(parts, scope, Self::condition).map(Formula::any),
            _ => Err(Inexpressible),
        }
    }

    /// The formula that `x` is in a range. A term that is undefined makes its part of the range empty.
    fn member(&mut self, x: &LinearExpr, range: &'static Expr, scope: &Operands) -> Lower<Formula> {
        self.conjuncts(x, range, scope).map(Formula::all)
    }

    fn conjuncts(
        &mut self,
        x: &LinearExpr,
        range: &'static Expr,
        scope: &Operands,
    ) -> Lower<Vec<Formula>> {
        let (mut parts, own) = (Vec::new(), || Value::of(x.clone()));
        let last = match *range {
            Expr::Interval(min, max) => {
                let (min, max) =
                    (self.term(min, scope, &mut parts)?, self.term(max, scope, &mut parts)?);
                parts.push(self.compare(min, Relation::AtMost, own())?);
                self.compare(own(), Relation::AtMost, max)?
            }
            Expr::Only(term) => {
                let value = self.term(term, scope, &mut parts)?;
                self.compare(own(), Relation::Equal, value)?
            }
            Expr::Dom(y) => {
                let y = self.value_of(scope.vars[y]);
                let equality = self.compare(own(), Relation::Equal, Value::of(y))?;
                // Only the propagator of `x = y + k` passes holes on, as the rule does.
                if matches!(&equality, Formula::Compare(expr, _) if expr.terms.iter().map(|term| term.0).ne([1, -1]) && expr.terms.len() > 1)
                {
                    self.note(Lowered::WithLessPruning);
                }
                equality
            }
            Expr::Shifted(inner, offset) => {
                let mut shifted = x.clone();
                shifted.add(-1, &self.finite_term(offset, scope, &mut parts)?)?;
                self.member(&shifted, inner, scope)?
            }
            Expr::Scaled(inner, factor) => {
                self.note(Lowered::WithLessPruning);
                let factor = self.finite_term(factor, scope, &mut parts)?;
                self.multiple(x, inner, factor, scope)?
            }
            Expr::If(test, first, second) => {
                let test = self.condition(test, scope)?;
                if let Some(is_true) = test.as_constant() {
                    return self.conjuncts(x, if is_true { first } else { second }, scope);
                }
                self.note(Lowered::WithLessPruning);
                let (first, second) =
                    (self.member(x, first, scope)?, self.member(x, second, scope)?);
                match second.as_constant() {
                    Some(false) => Formula::all([test, first]),
                    _ => Formula::all([test.clone().implies(first), (!test).implies(second)]),
                }
            }
            Expr::Not(inner) => !self.member(x, inner, scope)?,
            Expr::All(parts) => Formula::all(
                self.each(parts, scope, |own, part, scope| own.member(x, part, scope))?,
            ),
            Expr::Any(parts) => Formula::any(
                self.each(parts, scope, |own, part, scope| own.member(x, part, scope))?,
            ),
            _ => return Err(Inexpressible),
        };
        parts.push(last);
        Ok(parts)
    }

    /// The formula that `x` is `factor` times a value of a range.
    fn multiple(
        &mut self,
        x: &LinearExpr,
        range: &'static Expr,
        factor: LinearExpr,
        scope: &Operands,
    ) -> Lower<Formula> {
        if let Expr::Dom(y) = *range {
            let product = self.product(self.value_of(scope.vars[y]), factor)?;
            return self.compare(Value::of(x.clone()), Relation::Equal, Value::of(product));
        }
        // With a factor of 0 the question is whether the range is empty, which no formula here asks.
        let factor = self.var(factor)?;
        if self.builder.problem.domain(factor).contains(0) {
            return Err(Inexpressible);
        }
        let arguments = [self.var(x.clone())?, factor];
        let [quotient, remainder] =
            [Function::Div, Function::Mod].map(|own| self.builder.function(own, arguments));
        Ok(Formula::all([
            Formula::equal(remainder?, 0),
            self.member(&quotient?.into(), range, scope)?,
        ]))
    }

    /// `a ≤ b` or `a = b`
    fn compare(&mut self, a: Value, relation: Relation, b: Value) -> Lower<Formula> {
        if let (Value::Infinite(a), Value::Infinite(b)) = (&a, &b) {
            return Ok(relation.holds((a - b).into()).into());
        }
        Ok(match self.sum(a, b.negated()?)? {
            Value::Infinite(sign) => relation.holds(sign.into()).into(),
            Value::Finite(expr, 1) => Formula::compare(expr, relation),
            Value::Finite(mut expr, divisor) => {
                let least = (relation == Relation::Equal).then(|| expr.clone().negated());
                expr.add_constant(1 - divisor)?;
                let most = Formula::compare(expr, Relation::AtMost);
                match least {
                    Some(least) => Formula::all([Formula::compare(least, Relation::AtMost), most]),
                    None => most,
                }
            }
        })
    }

    fn value_of(&self, x: Var) -> LinearExpr {
        self.builder.problem.value(x).map_or(x.into(), LinearExpr::from)
    }

    /// The value of a term. The conditions under which it has one are added to `defined`.
    fn term(
        &mut self,
        term: &'static Expr,
        scope: &Operands,
        defined: &mut Vec<Formula>,
    ) -> Lower<Value> {
        Ok(match *term {
            Expr::Int(value) => Value::of(value),
            Expr::Inf => Value::Infinite(-1),
            Expr::Sup => Value::Infinite(1),
            Expr::Constant(place) => Value::of(scope.integers[place]),
            Expr::Value(place) => Value::of(self.value_of(scope.vars[place])),
            Expr::Minus(inner) => self.term(inner, scope, defined)?.negated()?,
            Expr::Sum(parts) => {
                let mut sum = None;
                scope.try_for_each(parts, &mut |part, scope| {
                    let part = self.term(part, scope, defined)?;
                    sum = Some(match sum.take() {
                        Some(sum) => self.sum(sum, part)?,
                        None => part,
                    });
                    Ok(())
                })?;
                sum.unwrap_or_else(|| Value::of(0))
            }
            Expr::Product(a, b) => {
                let (a, b) =
                    (self.finite_term(a, scope, defined)?, self.finite_term(b, scope, defined)?);
                Value::of(self.product(a, b)?)
            }
            Expr::Quotient(a, b) | Expr::Remainder(a, b) => {
                let (a, b) =
                    (self.finite_term(a, scope, defined)?, self.finite_term(b, scope, defined)?);
                let function =
                    if matches!(term, Expr::Quotient(..)) { Function::Div } else { Function::Mod };
                self.division(function, a, b, defined)?
            }
            Expr::Shared(number, fold) => {
                let (list, gap) = &scope.selections[number];
                self.shared_fold(fold, list, gap.clone(), defined)?
            }
            Expr::Least(parts) | Expr::Greatest(parts) => {
                let items = scope
                    .each(parts)
                    .into_iter()
                    .map(|(part, scope)| self.term(part, scope, defined));
                let items = items.collect::<Lower<_>>()?;
                self.extremum(if matches!(term, Expr::Greatest(_)) { 1 } else { -1 }, items)?
            }
            _ => return Err(Inexpressible),
        })
    }

    fn finite_term(
        &mut self,
        term: &'static Expr,
        scope: &Operands,
        defined: &mut Vec<Formula>,
    ) -> Lower<LinearExpr> {
        let value = self.term(term, scope, defined)?;
        self.linear(value)
    }

    /// A finite value as an expression, in which a quotient has got a variable.
    fn linear(&mut self, value: Value) -> Lower<LinearExpr> {
        let Value::Finite(mut expr, divisor) = value else { return Err(Inexpressible) };
        expr.merge_terms();
        if divisor == 1 {
            return Ok(expr);
        } else if let Some(constant) = expr.as_constant() {
            return Ok(LinearExpr::new([], constant.div_euclid(divisor)));
        }
        let arguments = [self.var(expr)?, self.var(LinearExpr::new([], divisor))?];
        Ok(self.builder.function(Function::Div, arguments)?.into())
    }

    fn sum(&mut self, a: Value, b: Value) -> Lower<Value> {
        Ok(match (a, b) {
            (Value::Infinite(a), Value::Infinite(b)) if a != b => return Err(Inexpressible),
            (Value::Infinite(sign), _) | (_, Value::Infinite(sign)) => Value::Infinite(sign),
            (Value::Finite(mut expr, divisor), Value::Finite(other, 1))
            | (Value::Finite(other, 1), Value::Finite(mut expr, divisor)) => {
                match divisor {
                    1 => append(&mut expr, &other)?,
                    _ => expr.add(divisor, &other)?,
                }
                Value::Finite(expr, divisor)
            }
            (a, b) => {
                let b = self.linear(b)?;
                self.sum(a, Value::of(b))?
            }
        })
    }

    fn product(&mut self, a: LinearExpr, b: LinearExpr) -> Lower<LinearExpr> {
        Ok(match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => b.times(factor)?,
            (_, Some(factor)) => a.times(factor)?,
            _ => {
                let arguments = [self.var(a)?, self.var(b)?];
                self.builder.function(Function::Product, arguments)?.into()
            }
        })
    }

    fn division(
        &mut self,
        function: Function,
        a: LinearExpr,
        mut b: LinearExpr,
        defined: &mut Vec<Formula>,
    ) -> Lower<Value> {
        // A divisor of 0 is replaced by 1, so that the result exists whatever the arguments are.
        if b.as_constant().is_none_or(|divisor| divisor == 0) {
            self.resolve(&mut b)?;
            let is_zero = self.builder.literal(Formula::compare(b.clone(), Relation::Equal));
            defined.push(Formula::Literal(!is_zero));
            b.add(1, &is_zero.into())?;
        }
        Ok(match (a.as_constant(), b.as_constant()) {
            (Some(a), Some(b)) => {
                Value::of(LinearExpr::new([], function.of(a, b)?.ok_or(Inexpressible)?))
            }
            (_, Some(b)) if function == Function::Div => {
                Value::Finite(if b < 0 { a.negated() } else { a }, b.abs())
            }
            _ => {
                let arguments = [self.var(a)?, self.var(b)?];
                Value::of(self.builder.function(function, arguments)?)
            }
        })
    }

    /// The greatest of the items if the sign is 1, and the least if it is −1.
    fn extremum(&mut self, sign: i64, mut items: Vec<Value>) -> Lower<Value> {
        items.retain(|item| !matches!(*item, Value::Infinite(own) if own != sign));
        if items.iter().any(|item| matches!(item, Value::Infinite(_))) {
            return Ok(Value::Infinite(sign));
        } else if items.len() <= 1 {
            return Ok(items.pop().unwrap_or(Value::Infinite(-sign)));
        }
        let vars = items.into_iter().map(|item| self.linear(item).and_then(|expr| self.var(expr)));
        let vars = vars.collect::<Lower<_>>()?;
        let result = self.builder.extremum(sign, vars)?;
        Ok(Value::of(self.value_of(result)))
    }
}

/// What has been worked out of the shared lists, each of which is known by its address.
#[derive(Default)]
struct Shared {
    /// The sum of a whole list, unless an item may be infinite or undefined.
    totals: Map<*const SharedList, Option<LinearExpr>>,
    /// From the start of a list, or from its end if the flag says so: a Fenwick tree over its blocks. Each node has its
    /// fold and the condition that this is defined. In a chain of prefixes, one item would move the bounds of them all.
    blocks: Map<(*const SharedList, bool), Vec<(Value, Literal)>>,
    /// A long sum goes by a placeholder, which is no variable of the problem. The rules of all the turns then stay
    /// short, and those that say the same are merged before any sum is written out.
    placeholders: Map<LinearExpr, Var>,
    sums: Map<Var, LongSum>,
    writes_sums_out: bool,
    /// By rule: its conjuncts in the latest turn.
    previous_turns: Map<*const Expr, Vec<Formula>>,
}

/// What a placeholder stands for.
struct LongSum {
    /// It may have older placeholders.
    definition: LinearExpr,
    /// The same without them, and as a variable if it can have one.
    settled: Option<LinearExpr>,
    /// Whether a turn subtracts some of the items again.
    has_gaps: bool,
}

impl Shared {
    /// Whether a rule says the same in this turn as in the one before.
    fn repeats(&mut self, rule: &Expr, parts: &[Formula]) -> bool {
        let previous = self.previous_turns.get(&(rule as _));
        if previous.is_some_and(|previous| previous == parts && parts.iter().all(is_atomic)) {
            return true;
        }
        let repeats = previous.is_some_and(|previous| {
            previous.len() == parts.len()
                && previous.iter().zip(parts).all(|(a, b)| self.are_alike(a, b))
        });
        self.previous_turns.insert(rule, parts.to_vec());
        repeats
    }

    /// Whether two comparisons differ only in where their sums are divided, as a prefix and a suffix of one list are.
    fn are_alike(&self, a: &Formula, b: &Formula) -> bool {
        let (Formula::Compare(a, relation), Formula::Compare(b, other)) = (a, b) else {
            return a == b && is_atomic(a);
        };
        let mut difference = a.clone().negated();
        let mut is_exact = relation == other && append(&mut difference, b).is_ok();
        // Neighbouring turns are at most one node apart in each fold, so a few steps are enough.
        for _ in 0..8 {
            difference.merge_terms();
            let newest = difference.terms.iter().rposition(|term| self.sums.contains_key(&term.1));
            let Some(place) = newest else { break };
            let (coefficient, x) = difference.terms.remove(place);
            is_exact &= difference.add(coefficient.into(), &self.sums[&x].definition).is_ok();
        }
        is_exact && difference.as_constant() == Some(0)
    }

    fn uses_in(&self, formula: &Formula) -> usize {
        match formula {
            Formula::Literal(_) => 0,
            Formula::Compare(expr, _) => {
                expr.terms.iter().any(|term| self.sums.contains_key(&term.1)).into()
            }
            Formula::All(parts) | Formula::Any(parts) => {
                parts.iter().map(|part| self.uses_in(part)).sum()
            }
        }
    }
}

/// The number of blocks before the node that ends after `end` of them: `end` without its lowest hexadecimal digit that
/// is not 0. In base 2 a prefix would have so many nodes that its sum kept a state, to be trailed for each change.
fn start_of_node(end: usize) -> usize {
    end & !(0xF << (end.trailing_zeros() / 4 * 4))
}

fn is_atomic(formula: &Formula) -> bool {
    matches!(formula, Formula::Literal(_) | Formula::Compare(..))
}

/// # Shared folds
impl Lowering<'_, '_> {
    /// A fold over the items of a list outside the `gap`: the total less the gap, or else a prefix and a suffix.
    fn shared_fold(
        &mut self,
        fold: &'static Expr,
        list: &SharedList,
        gap: Range<usize>,
        defined: &mut Vec<Formula>,
    ) -> Lower<Value> {
        if let Expr::Sum([part]) = fold
            && list.widest_gap <= BLOCK
            && let Some(mut sum) = self.total(part, list)
        {
            for item in &list.items[gap] {
                append(&mut sum, &self.finite_term(part, item, defined)?.negated())?;
            }
            return Ok(Value::of(sum));
        }
        let mut values = self.end_of(fold, (list, false), gap.start, defined)?;
        values.extend(self.end_of(fold, (list, true), list.items.len() - gap.end, defined)?);
        self.fold(fold, values)
    }

    fn fold(&mut self, fold: &Expr, values: Vec<Value>) -> Lower<Value> {
        match fold {
            Expr::Least(_) => self.extremum(-1, values),
            Expr::Greatest(_) => self.extremum(1, values),
            _ => values.into_iter().try_fold(Value::of(0), |sum, value| self.sum(sum, value)),
        }
    }

    /// The sum of a list that is longer than a block, as a short expression.
    fn total(&mut self, part: &'static Expr, list: &SharedList) -> Option<LinearExpr> {
        if list.items.len() <= BLOCK {
            return None;
        } else if let Some(known) = self.shared.totals.get(&(list as _)) {
            return known.clone();
        }
        let (mut sum, mut defined) = (LinearExpr::default(), Vec::new());
        let is_finite = list.items.iter().all(|item| {
            self.finite_term(part, item, &mut defined)
                .is_ok_and(|own| append(&mut sum, &own).is_ok())
        });
        let is_defined = defined.iter().all(|own| own.as_constant() == Some(true));
        let total = (is_finite && is_defined).then(|| self.abbreviate(sum, list.widest_gap > 0));
        self.shared.totals.insert(list, total.clone());
        total
    }

    /// A placeholder for a sum of several terms.
    fn abbreviate(&mut self, mut sum: LinearExpr, has_gaps: bool) -> LinearExpr {
        sum.merge_terms();
        if sum.terms.len() <= 1 {
            return sum;
        }
        let problem = &mut *self.builder.problem;
        let placeholder = *self.shared.placeholders.entry(sum.clone()).or_insert_with(|| {
            let x = problem.add_var(problem.domain(Literal::TRUE.var()).clone());
            problem.remove_var(x);
            x
        });
        let own = LongSum { definition: sum, settled: None, has_gaps };
        self.shared.sums.entry(placeholder).or_insert(own).has_gaps |= has_gaps;
        placeholder.into()
    }

    /// Values whose fold is that of `count` items at one end of a list: some nodes for whole blocks, and the other items.
    fn end_of(
        &mut self,
        fold: &'static Expr,
        (list, is_suffix): (&SharedList, bool),
        count: usize,
        defined: &mut Vec<Formula>,
    ) -> Lower<Vec<Value>> {
        let (Expr::Sum([part]) | Expr::Least([part]) | Expr::Greatest([part])) = fold else {
            return Err(Inexpressible);
        };
        let (key, wanted) = ((list as _, is_suffix), count.saturating_sub(1) / BLOCK);
        loop {
            let blocks = self.shared.blocks.entry(key).or_default();
            let known = blocks.len().min(wanted);
            // This puts together the answer if it has all its nodes, and else the next node.
            let first = if known == wanted { 0 } else { start_of_node(known + 1) };
            let ends = successors(Some(known), |&end| (end > 0).then(|| start_of_node(end)));
            let (mut values, mut conditions): (Vec<_>, Vec<_>) = ends
                .take_while(|&end| end > first)
                .map(|end| (blocks[end - 1].0.clone(), Formula::Literal(blocks[end - 1].1)))
                .unzip();
            for place in known * BLOCK..count.min((known + 1) * BLOCK) {
                let place = if is_suffix { list.items.len() - 1 - place } else { place };
                values.push(self.term(part, &list.items[place], &mut conditions)?);
            }
            if known == wanted {
                defined
                    .extend(conditions.into_iter().filter(|own| own.as_constant() != Some(true)));
                return Ok(values);
            }
            let mut value = self.fold(fold, values)?;
            if let Value::Finite(..) = value {
                let expr = self.linear(value)?;
                value = Value::of(self.abbreviate(expr, false));
            }
            let is_defined = self.builder.literal(Formula::all(conditions));
            self.shared.blocks.entry(key).or_default().push((value, is_defined));
        }
    }

    /// A variable that equals an expression, which may have placeholders.
    fn var(&mut self, mut expr: LinearExpr) -> Lower<Var> {
        self.resolve(&mut expr)?;
        Ok(self.builder.var(expr)?)
    }

    /// Replaces the placeholders in an expression.
    fn resolve(&mut self, expr: &mut LinearExpr) -> Lower<()> {
        let mut place = 0;
        while let Some(&(coefficient, x)) = expr.terms.get(place) {
            place += 1;
            if !self.shared.writes_sums_out {
                self.settle(x)?;
            }
            if let Some(sum) = self.shared.sums.get(&x) {
                expr.add(coefficient.into(), sum.settled.as_ref().unwrap_or(&sum.definition))?;
            }
        }
        expr.terms.retain(|term| !self.shared.sums.contains_key(&term.1));
        Ok(())
    }

    /// If `x` is a placeholder, gives its sum a variable, unless that may lie beyond the values.
    fn settle(&mut self, x: Var) -> Lower<()> {
        let Some(&LongSum { ref definition, settled: None, has_gaps }) = self.shared.sums.get(&x)
        else {
            return Ok(());
        };
        let mut sum = definition.clone();
        self.resolve(&mut sum)?;
        let settled = self.builder.var(sum.clone()).map_or(sum, LinearExpr::from);
        self.shared.sums.entry(x).and_modify(|sum| sum.settled = Some(settled));
        // The bounds of a variable less an item are wider than those of the other items.
        if has_gaps {
            self.note(Lowered::WithLessPruning);
        }
        Ok(())
    }

    /// The formula of all the rules, without placeholders.
    fn finish(&mut self, formula: Formula) -> Formula {
        if self.shared.sums.is_empty() {
            return formula;
        }
        self.shared.writes_sums_out = self.shared.uses_in(&formula) <= FEW_USES;
        self.resolved(formula)
    }

    fn resolved(&mut self, formula: Formula) -> Formula {
        match formula {
            Formula::Literal(_) => formula,
            Formula::Compare(mut expr, relation) => match self.resolve(&mut expr) {
                Ok(()) => Formula::compare(expr, relation),
                // No negation stands above a comparison, so the formula only says less without it.
                Err(Inexpressible) => {
                    self.note(Lowered::Partly);
                    true.into()
                }
            },
            Formula::All(parts) => Formula::all(parts.into_iter().map(|own| self.resolved(own))),
            Formula::Any(parts) => Formula::any(parts.into_iter().map(|own| self.resolved(own))),
        }
    }
}
