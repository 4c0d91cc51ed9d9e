//! Looking for a solution in which some atoms all hold. It refutes a reason that rules them out.

use std::collections::HashMap;

use fd_runtime::__private::Relation;
use fd_runtime::{Atom, Error, INF, Kernel, SUP};

use super::history::position;
use crate::testing::relaxation::{Outcome, bisect};

/// The most words that the sets of a [`SolutionIndex`] may take.
const MOST_WORDS: usize = 1 << 22;
/// The most nodes of a search for the temporaries of one solution, or for a solution in wide domains.
const MAX_NODES: usize = 1 << 8;
/// How far from its other bound, or from 0, an unbounded variable is searched.
const REACH: i64 = 64;

/// The solutions of a setup, with the set of those that satisfy each atom that has come up.
pub(in crate::testing) struct SolutionIndex<'a> {
    pub(super) rows: &'a [Vec<i64>],
    sets: HashMap<(usize, Relation, i64), Vec<u64>>,
}

impl<'a> SolutionIndex<'a> {
    pub fn new(rows: &'a [Vec<i64>]) -> Self {
        Self { rows, sets: HashMap::new() }
    }

    /// The solutions that satisfy `atoms`, none of which may be of a temporary.
    fn satisfying(&mut self, atoms: impl Iterator<Item = Atom>) -> impl Iterator<Item = &'a [i64]> {
        let rows = self.rows;
        let mut common = vec![u64::MAX; rows.len().div_ceil(64)];
        if self.sets.len() * common.len() > MOST_WORDS {
            self.sets.clear();
        }
        for atom in atoms {
            let var = position(atom.var);
            let word = |rows: &[Vec<i64>]| {
                rows.iter().rfold(0, |word, row| word << 1 | u64::from(atom.holds(row[var])))
            };
            let entry = self.sets.entry((var, atom.relation, atom.value));
            let set = entry.or_insert_with(|| rows.chunks(64).map(word).collect());
            common.iter_mut().zip(set).for_each(|(common, word)| *common &= *word);
        }
        let words = common.into_iter().zip(rows.chunks(64)).filter(|(word, _)| *word != 0);
        words.flat_map(|(word, rows)| {
            let members = rows.iter().enumerate().filter(move |(bit, _)| word >> bit & 1 != 0);
            members.map(|(_, row)| row.as_slice())
        })
    }
}

/// The problem as it stood when the log began. A reason may leave out what is true there.
pub(super) struct Root {
    /// A store without a log, at a fixpoint.
    pub store: Kernel,
    /// The narrowings that led to it.
    pub given: Vec<Atom>,
    /// How many variables are not temporaries.
    pub declared: usize,
    /// Whether they have values that the predicate was not asked about.
    pub is_wide: bool,
}

impl Root {
    /// A solution in which `atoms` all hold. It has the temporaries too, if they matter.
    ///
    /// The predicate says which values of the declared variables are solutions. Only the constraint
    /// can say which temporaries go with them, and what is a solution in widened domains.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn solution_with(&mut self, atoms: &[Atom], index: &mut SolutionIndex) -> Option<Vec<i64>> {
        let is_declared = |atom: &Atom| position(atom.var) < self.declared;
        let known = self.given.iter().chain(atoms).copied().filter(is_declared);
        let mut rows = index.satisfying(known).peekable();
        if atoms.iter().all(is_declared) && (rows.peek().is_some() || !self.is_wide) {
            return rows.next().map(Vec::from);
        } else if rows.peek().is_none() && !self.is_wide {
            return None;
        }
        let is_wide = self.is_wide;
        let mut rows = rows.collect::<Vec<_>>().into_iter();
        assuming(&mut self.store, atoms.iter().copied(), |store| {
            let extended = rows.find_map(|row| {
                let values = store.context().vars().zip(row).map(|(x, &v)| Atom::equal(x, v));
                assuming(store, Vec::from_iter(values), complete)
            });
            extended.or_else(|| if is_wide { complete(store) } else { None })
        })
    }
}

/// Looks for a solution with `search` while `atoms` hold, unless propagation rules that out.
fn assuming(
    store: &mut Kernel,
    atoms: impl IntoIterator<Item = Atom>,
    search: impl FnOnce(&mut Kernel) -> Option<Vec<i64>>,
) -> Option<Vec<i64>> {
    let mark = store.mark();
    let narrowed = atoms.into_iter().try_for_each(|atom| store.assert(atom, [0; 2]));
    let outcome: Result<_, Error> = narrowed.and_then(|()| store.propagate(1 << 8));
    let solution = outcome.ok().and_then(|_| search(store));
    store.undo(mark).expect("the mark is open");
    solution
}

/// Values for all the variables that the store accepts, if a short search finds them.
#[cfg_attr(not(debug_assertions), inline)]
fn complete(store: &mut Kernel) -> Option<Vec<i64>> {
    for x in Vec::from_iter(store.context().vars()) {
        let (min, max) = match store.context().bounds(x) {
            (INF, SUP) => (-REACH, REACH),
            (INF, max) => (max.min(0) - REACH, max),
            (min, SUP) => (min, min.max(0) + REACH),
            _ => continue,
        };
        store.narrow(|cx| cx.set_bounds(x, min, max)).ok()?;
        store.propagate(1 << 8).ok()?;
    }
    let is_solved = bisect(store, MAX_NODES) == Outcome::Solved;
    is_solved.then(|| store.context().vars().map(|x| store.min(x)).collect())
}
