//! The list of a fold within a loop, which all the turns of the loop share.
//!
//! Each turn selects a prefix and a suffix of the list. The folds of all prefixes and all suffixes
//! take two passes, so the folds of all the turns together cost as much as the list.

use alloc::collections::BTreeMap;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use super::describe::term::Items;
use super::evaluate::term::{Term, exactly};
use super::operands::Operands;
use crate::base::{Error, Var};
use crate::engine::{Model, Record};

/// Makes a `SharedList`. Each turn gives a pivot, and selects the items by how their keys compare with it.
pub struct ListBuilder<K, T> {
    /// Whether a key is selected that is less than the pivot, equal to it, and greater.
    selects: [bool; 3],
    pivots: Vec<K>,
    extremes: Option<(K, K)>,
    keys: Vec<K>,
    items: Vec<T>,
}

impl<K: Copy + Ord, T> ListBuilder<K, T> {
    pub fn new(selects: [bool; 3]) -> Self {
        Self { selects, pivots: Vec::new(), extremes: None, keys: Vec::new(), items: Vec::new() }
    }

    pub fn add_turn(&mut self, pivot: K) {
        let (least, most) = self.extremes.unwrap_or((pivot, pivot));
        self.extremes = Some((least.min(pivot), most.max(pivot)));
        self.pivots.push(pivot);
    }

    /// The least and the greatest pivot. Between them they select every item that any turn does.
    pub fn extremes(&self) -> Option<(K, K)> {
        self.extremes
    }

    /// Whether a turn selects this key. No other item may be evaluated, since its Rust code could panic.
    pub fn is_selected(&self, key: K) -> bool {
        let by = |pivot| self.selects[usize::from(key >= pivot) + usize::from(key > pivot)];
        self.extremes.is_some_and(|(least, most)| by(least) || by(most))
    }

    /// Requires that the keys never fall.
    pub fn push(&mut self, key: K, item: T) {
        self.keys.push(key);
        self.items.push(item);
    }

    pub fn finish(self) -> SharedList<T> {
        let Self { selects, pivots, keys, items, .. } = self;
        let gap = |pivot: &K| {
            let (below, up_to) =
                (keys.partition_point(|key| key < pivot), keys.partition_point(|key| key <= pivot));
            let ends = [0, below, up_to, keys.len()];
            let start = selects.iter().take_while(|&&is_selected| is_selected).count();
            let end = 3 - selects.iter().rev().take_while(|&&is_selected| is_selected).count();
            ends[start]..ends[end.max(start)]
        };
        SharedList { gaps: pivots.iter().map(gap).collect(), items: Arc::new(items) }
    }
}

#[derive(Clone)]
pub struct SharedList<T> {
    pub items: Arc<Vec<T>>,
    /// By turn: the places of the items that it leaves out.
    gaps: Arc<[Range<usize>]>,
}

impl<T> SharedList<T> {
    pub fn selection(&self, turn: usize) -> Selection<T> {
        Selection { items: self.items.clone(), gap: self.gaps[turn].clone() }
    }
}

impl<T: Operands> Operands for SharedList<T> {
    type Resolved = SharedList<T::Resolved>;

    fn resolve(
        &self,
        model: &mut Model,
        seen: &mut impl FnMut(Var),
    ) -> Result<Self::Resolved, Error> {
        let items = Arc::new(self.items.resolve(model, seen)?);
        Ok(SharedList { items, gaps: self.gaps.clone() })
    }

    fn record(list: &Self::Resolved, record: &mut Record) {
        Vec::<T>::record(&list.items, record);
        list.gaps.iter().for_each(|gap| _ = record.count(gap.start).count(gap.end));
    }
}

/// The items of a shared list that one turn folds over: all but those in the gap.
#[derive(Clone)]
pub struct Selection<T> {
    items: Arc<Vec<T>>,
    gap: Range<usize>,
}

/// The folds of prefixes and suffixes that one pass over some rules has needed so far, by the
/// address of their list.
///
/// A rule may have narrowed a domain since one was computed. It is then wider than it need be, but
/// still right, and that change leads to another pass.
#[derive(Clone, Default)]
pub struct Memo(RefCell<BTreeMap<(usize, Subject), PartialFolds>>);

/// The folds of the first item, the first two and so on, and the same from the end.
type PartialFolds = [Vec<Term>; 2];

/// What is folded over a list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Terms,
    Readiness,
}

impl Memo {
    /// Forgets the folds, and keeps their memory.
    pub(super) fn clear(&mut self) {
        self.0.get_mut().values_mut().flatten().for_each(Vec::clear);
    }
}

impl<T> Selection<T> {
    /// Whether each item has the values that the rule waits for.
    pub fn is_ready(&self, memo: &Memo, is_ready: impl Fn(&T) -> bool) -> bool {
        let truth = |item| exactly(is_ready(item).into());
        self.fold(memo, Subject::Readiness, exactly(1), Term::least, truth).min == 1
    }

    #[inline]
    fn fold<'a>(
        &'a self,
        memo: &Memo,
        subject: Subject,
        start: Term,
        step: impl Fn(Term, Term) -> Term,
        term: impl Fn(&'a T) -> Term,
    ) -> Term {
        let (items, mut memo) = (&self.items, memo.0.borrow_mut());
        let [prefixes, suffixes] = memo.entry((Arc::as_ptr(items).addr(), subject)).or_default();
        let of_first = |count: usize, folds: &mut Vec<Term>, is_suffix: bool| {
            for place in folds.len()..count {
                let item = &items[if is_suffix { items.len() - 1 - place } else { place }];
                folds.push(step(folds.last().copied().unwrap_or(start), term(item)));
            }
            folds[..count].last().copied().unwrap_or(start)
        };
        let prefix = of_first(self.gap.start, prefixes, false);
        step(prefix, of_first(items.len() - self.gap.end, suffixes, true))
    }
}

impl<'a, T> Items<'a> for (&'a Selection<T>, &Memo) {
    type Item = T;

    fn each(self) -> impl Iterator<Item = &'a T> {
        let Selection { items, gap } = self.0;
        items[..gap.start].iter().chain(&items[gap.end..])
    }

    #[inline]
    fn fold(
        self,
        start: Term,
        step: impl Fn(Term, Term) -> Term,
        term: impl Fn(&'a T) -> Term,
    ) -> Term {
        self.0.fold(self.1, Subject::Terms, start, step, term)
    }
}
