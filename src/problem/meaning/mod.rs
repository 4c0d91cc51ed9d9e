//! States a user's indexical in the other kinds of constraint.
//!
//! The macro gives the rules as an expression over the values of their variables. That becomes a
//! formula here, so that presolve, the search for cycles, the linear relaxation and the writer of
//! FlatZinc need not know of indexicals. The rules of one constraint mostly say the same thing,
//! each for its own variable, and equal parts are merged.

mod lowering;
mod shared;

use std::ops::Range;
use std::sync::Arc;

use fd_runtime::__private::Reader;
use fd_runtime::__private::indexical::{Expr, Layout, Meaning};
use fd_runtime::{Literal, Var};
use smallvec::SmallVec;

use super::{Builder, Constraint, Formula, Opaque};
use lowering::{Lower, Lowering};
use shared::Shared;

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
