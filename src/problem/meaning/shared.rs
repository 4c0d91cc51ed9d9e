//! Lowers a fold that the turns of a loop share only once, so that the formula is about as long as the list.

use std::iter::successors;
use std::ops::Range;

use fd_runtime::__private::indexical::Expr;
use fd_runtime::{Literal, Var};

use super::lowering::{Inexpressible, Lower, Lowering, Value, append};
use super::{Lowered, SharedList};
use crate::problem::{Formula, LinearExpr};
use crate::support::hash::Map;

/// The most items of a shared list that one turn spells out at one place. More are folded into a variable.
const BLOCK: usize = 4;

/// Long sums are written out if at most this many comparisons of the merged rules have them, and
/// else get variables.
const FEW_USES: usize = 4;

/// What has been worked out of the shared lists, each of which is known by its address.
#[derive(Default)]
pub(super) struct Shared {
    /// The sum of a whole list, unless an item may be infinite or undefined.
    totals: Map<*const SharedList, Option<LinearExpr>>,
    /// From the start of a list, or from its end if the flag says so: a Fenwick tree over its
    /// blocks. Each node has its fold and the condition that this is defined. In a chain of
    /// prefixes, one item would move the bounds of them all.
    blocks: Map<(*const SharedList, bool), Vec<(Value, Literal)>>,
    /// A long sum goes by a placeholder, which is no variable of the problem. The rules of all the
    /// turns then stay short, and those that say the same are merged before any sum is written out.
    placeholders: Map<LinearExpr, Var>,
    sums: Map<Var, LongSum>,
    writes_sums_out: bool,
    /// By rule: its conjuncts in the latest turn.
    previous_turns: Map<*const Expr, Vec<Formula>>,
}

/// What a placeholder stands for.
pub(super) struct LongSum {
    /// It may have older placeholders.
    definition: LinearExpr,
    /// The same without them, and as a variable if it can have one.
    settled: Option<LinearExpr>,
    /// Whether a turn subtracts some of the items again.
    has_gaps: bool,
}

impl Shared {
    /// Whether a rule says the same in this turn as in the one before.
    pub(super) fn repeats(&mut self, rule: &Expr, parts: &[Formula]) -> bool {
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

    /// Whether two comparisons differ only in where their sums are divided, as a prefix and a
    /// suffix of one list are.
    pub(super) fn are_alike(&self, a: &Formula, b: &Formula) -> bool {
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

    pub(super) fn uses_in(&self, formula: &Formula) -> usize {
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

/// The number of blocks before the node that ends after `end` of them: `end` without its lowest
/// hexadecimal digit that is not 0. In base 2 a prefix would have so many nodes that its sum kept a
/// state, to be trailed for each change.
pub(super) fn start_of_node(end: usize) -> usize {
    end & !(0xF << (end.trailing_zeros() / 4 * 4))
}

pub(super) fn is_atomic(formula: &Formula) -> bool {
    matches!(formula, Formula::Literal(_) | Formula::Compare(..))
}

/// # Shared folds
impl Lowering<'_, '_> {
    /// A fold over the items of a list outside the `gap`: the total less the gap, or else a prefix
    /// and a suffix.
    pub(super) fn shared_fold(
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

    pub(super) fn fold(&mut self, fold: &Expr, values: Vec<Value>) -> Lower<Value> {
        match fold {
            Expr::Least(_) => self.extremum(-1, values),
            Expr::Greatest(_) => self.extremum(1, values),
            _ => values.into_iter().try_fold(Value::of(0), |sum, value| self.sum(sum, value)),
        }
    }

    /// The sum of a list that is longer than a block, as a short expression.
    pub(super) fn total(&mut self, part: &'static Expr, list: &SharedList) -> Option<LinearExpr> {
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
    pub(super) fn abbreviate(&mut self, mut sum: LinearExpr, has_gaps: bool) -> LinearExpr {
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

    /// Values whose fold is that of `count` items at one end of a list: some nodes for whole
    /// blocks, and the other items.
    pub(super) fn end_of(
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
    pub(super) fn var(&mut self, mut expr: LinearExpr) -> Lower<Var> {
        self.resolve(&mut expr)?;
        Ok(self.builder.var(expr)?)
    }

    /// Replaces the placeholders in an expression.
    pub(super) fn resolve(&mut self, expr: &mut LinearExpr) -> Lower<()> {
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
    pub(super) fn settle(&mut self, x: Var) -> Lower<()> {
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
    pub(super) fn finish(&mut self, formula: Formula) -> Formula {
        if self.shared.sums.is_empty() {
            return formula;
        }
        self.shared.writes_sums_out = self.shared.uses_in(&formula) <= FEW_USES;
        self.resolved(formula)
    }

    pub(super) fn resolved(&mut self, formula: Formula) -> Formula {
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
