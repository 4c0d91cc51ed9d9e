//! The clauses: those of the model, and the learnt ones, each the negation of a nogood.
//!
//! They are propagated by two watched literals (Moskewicz et al., 2001). When there are too many
//! nogoods, [`reduce`](Clauses::reduce) deletes half of them. It keeps those of a low LBD first,
//! and then the most active (Audemard and Simon, 2009).

use std::cmp::Reverse;
use std::mem::take;

use fd_runtime::__private::Note;
use fd_runtime::{Error, Kernel, Origin};

use super::literals::{Lit, Literals};
use crate::parameters::Parameters;
use crate::support::hash::Map;
use crate::support::sort::Sort;

/// The words before the literals of a clause in the arena, and the place of each.
const HEADER: usize = 3;
const ID: usize = 0;
const LEN: usize = 1;
/// Where the latest search for a new watch ended. Going on from there keeps a long clause linear.
const RESUME: usize = 2;

/// Marks a watch of a clause of two literals, which is propagated without reading the arena.
const BINARY: u32 = 1 << 31;

/// A clause of three or more literals. It stays valid when the arena is compacted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) struct ClauseId(u32);

/// Why the search itself made a literal or an atom true. The kernel keeps it as a [`Note`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Cause {
    /// A decision, or another fact that has no reason.
    Decision,
    /// It follows from the assumptions before it, and no better reason is known.
    Consequence,
    /// It is true in every solution.
    Unit(Lit),
    /// The first literal implies the second, by a binary clause.
    Binary(Lit, Lit),
    /// All the other literals of the clause are false.
    Clause(ClauseId, Lit),
    /// It is the conclusion of a lemma that has this number.
    Lemma(u32),
}

/// The first word of the note of a lemma.
const LEMMA: u32 = u32::MAX - 1;

impl Cause {
    #[inline]
    pub fn note(self) -> Note {
        match self {
            Self::Decision => [u32::MAX, 0],
            Self::Consequence => [u32::MAX, 1],
            Self::Unit(lit) => [u32::MAX, lit.0],
            Self::Binary(condition, lit) => [BINARY | condition.0, lit.0],
            Self::Clause(id, lit) => [id.0, lit.0],
            Self::Lemma(number) => [LEMMA, number],
        }
    }

    #[inline]
    pub fn of(note: Note) -> Self {
        match note {
            [id @ ..BINARY, lit] => Self::Clause(ClauseId(id), Lit(lit)),
            [u32::MAX, 0] => Self::Decision,
            [u32::MAX, 1] => Self::Consequence,
            [u32::MAX, lit] => Self::Unit(Lit(lit)),
            [LEMMA, number] => Self::Lemma(number),
            [condition, lit] => Self::Binary(Lit(condition & !BINARY), Lit(lit)),
        }
    }
}

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    /// The offset of the clause in the arena, perhaps with [`BINARY`].
    clause: u32,
}

/// What is kept of each clause outside the arena, by id.
#[derive(Clone, Copy)]
struct Info {
    offset: u32,
    /// The literal block distance: the number of levels among its literals when it was learnt.
    lbd: u32,
    activity: f32,
}

/// What an origin is kept under. A binary clause has no id.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Binary(Lit, Lit),
    Longer(u32),
}

pub(super) struct Clauses {
    /// The model's clauses, then the learnt ones. The first two literals of each are watched.
    arena: Vec<u32>,
    /// Where the learnt clauses begin.
    model_end: usize,
    /// The number of the model's clauses.
    pub model_count: usize,
    /// By literal: the clauses that watch its negation.
    watches: Vec<Vec<Watch>>,
    infos: Vec<Info>,
    learnt: Vec<ClauseId>,
    unused_ids: Vec<ClauseId>,
    /// By the number of a literal: whether a clause of the model has it.
    is_in_model: Vec<bool>,
    bump: f32,
    /// The number of nogoods at which half are deleted.
    capacity: usize,
    parameters: Parameters,
    /// The origins of the model's clauses, if an observer wants to be told them.
    origins: Map<Key, Origin>,
    /// The watches that have been visited, as a measure of work.
    pub effort: u64,
}

impl Clauses {
    pub fn new(parameters: &Parameters) -> Self {
        let (arena, watches, infos, learnt, unused_ids, is_in_model) = Default::default();
        Self {
            arena,
            model_end: 0,
            model_count: 0,
            watches,
            infos,
            learnt,
            unused_ids,
            is_in_model,
            bump: 1.0,
            capacity: parameters.first_nogoods,
            parameters: parameters.clone(),
            origins: Map::default(),
            effort: 0,
        }
    }

    /// Adds a clause of the model. It has two or more literals, and none is assigned.
    pub fn add_to_model(&mut self, lits: &[Lit], origin: Option<Origin>) {
        debug_assert!(self.learnt.is_empty());
        self.model_count += 1;
        for lit in lits {
            self.is_in_model.resize(self.is_in_model.len().max(lit.number() + 1), false);
            self.is_in_model[lit.number()] = true;
        }
        let key = match *lits {
            [first, second] => {
                // It is never deleted, so its watches are all that it needs.
                self.watch(first, second, BINARY);
                Key::Binary(first.min(second), first.max(second))
            }
            _ => Key::Longer(self.add(lits, 0).0),
        };
        self.origins.extend(origin.map(|origin| (key, origin)));
        // The offset 0 is that of the binary clauses of the model.
        self.arena.resize(self.arena.len().max(1), 0);
        self.model_end = self.arena.len();
    }

    /// Adds a learnt clause, and gives the cause for making its first literal true. All the others
    /// are false, and the second became so last.
    pub fn learn(&mut self, lits: &[Lit], lbd: u32) -> Cause {
        if let [only] = *lits {
            return Cause::Unit(only);
        }
        let id = self.add(lits, lbd);
        self.learnt.push(id);
        self.bump /= self.parameters.nogood_decay;
        if self.bump > 1e20 {
            self.learnt.iter().for_each(|id| self.infos[id.0 as usize].activity *= 1e-20);
            self.bump *= 1e-20;
        }
        if lits.len() == 2 { Cause::Binary(!lits[1], lits[0]) } else { Cause::Clause(id, lits[0]) }
    }

    fn add(&mut self, lits: &[Lit], lbd: u32) -> ClauseId {
        let offset = self.arena.len();
        assert!(offset + HEADER + lits.len() < BINARY as usize, "clauses take under 2^31 words");
        let info = Info { offset: offset as u32, lbd, activity: self.bump };
        let id = self.unused_ids.pop().unwrap_or_else(|| {
            self.infos.push(info);
            ClauseId(self.infos.len() as u32 - 1)
        });
        self.infos[id.0 as usize] = info;
        self.arena.extend([id.0, lits.len() as u32, 2]);
        self.arena.extend(lits.iter().map(|lit| lit.0));
        self.watch(lits[0], lits[1], offset as u32 | if lits.len() == 2 { BINARY } else { 0 });
        id
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: u32) {
        let needed = (first.max(second).index() | 1) + 1;
        self.watches.resize_with(self.watches.len().max(needed), Vec::new);
        self.watches[(!first).index()].push(Watch { blocker: second, clause });
        self.watches[(!second).index()].push(Watch { blocker: first, clause });
    }

    #[inline]
    pub fn literals(&self, id: ClauseId) -> impl Iterator<Item = Lit> + '_ {
        let offset = self.infos[id.0 as usize].offset as usize;
        let len = self.arena[offset + LEN] as usize;
        self.arena[offset + HEADER..][..len].iter().map(|&lit| Lit(lit))
    }

    /// Notes that a clause had a part in a conflict.
    #[inline]
    pub fn bump(&mut self, id: ClauseId) {
        self.infos[id.0 as usize].activity += self.bump;
    }

    /// Propagates to the fixpoint of the clauses. A conflict is the cause that would have made a
    /// false literal true.
    pub fn propagate(
        &mut self,
        literals: &mut Literals,
        kernel: &mut Kernel,
    ) -> Result<Option<Cause>, Error> {
        self.watches.resize_with(literals.count(), Vec::new);
        while let Some(lit) = literals.next_unpropagated() {
            if self.watches[lit.index()].is_empty() {
                continue;
            }
            let mut watches = take(&mut self.watches[lit.index()]);
            let outcome = self.visit(&mut watches, lit, literals, kernel);
            self.watches[lit.index()] = watches;
            if !matches!(outcome, Ok(None)) {
                return outcome;
            }
        }
        Ok(None)
    }

    /// Visits the clauses that watch the negation of `lit`, which has become true.
    #[inline(always)]
    fn visit(
        &mut self,
        list: &mut Vec<Watch>,
        lit: Lit,
        literals: &mut Literals,
        kernel: &mut Kernel,
    ) -> Result<Option<Cause>, Error> {
        self.effort += list.len() as u64;
        let (watches, mut kept, mut next, mut outcome) = (list.as_mut_slice(), 0, 0, Ok(None));
        while let Some(&(mut watch)) = watches.get(next) {
            next += 1;
            let mut cause = None;
            if literals.is_true(watch.blocker) {
            } else if watch.clause & BINARY != 0 {
                cause = Some(Cause::Binary(lit, watch.blocker));
            } else {
                let (header, rest) = self.arena[watch.clause as usize..].split_at_mut(HEADER);
                let clause = &mut rest[..header[LEN] as usize];
                watch.blocker = Lit(clause[0] ^ clause[1] ^ (!lit).0);
                if !literals.is_true(watch.blocker) {
                    if let Some(place) = find_watch(clause, header[RESUME] as usize, literals) {
                        let found = Lit(clause[place]);
                        (clause[0], clause[1], clause[place]) =
                            (watch.blocker.0, found.0, (!lit).0);
                        header[RESUME] = place as u32;
                        self.watches[(!found).index()].push(watch);
                        continue;
                    }
                    cause = Some(Cause::Clause(ClauseId(header[ID]), watch.blocker));
                }
            }
            watches[kept] = watch;
            kept += 1;
            let Some(cause) = cause else { continue };
            if !self.origins.is_empty() {
                self.tell_observer(cause, literals.is_true(!watch.blocker), kernel);
            }
            if literals.is_true(!watch.blocker) {
                outcome = Ok(Some(cause));
                break;
            }
            if let Err(error) = kernel.assert(literals.atom(watch.blocker), cause.note()) {
                outcome = Err(error);
                break;
            }
            literals.sync(kernel);
        }
        list.drain(kept..next);
        outcome
    }

    /// Names the constraint whose clause is about to narrow a domain, or has failed.
    #[cold]
    fn tell_observer(&self, cause: Cause, has_failed: bool, kernel: &mut Kernel) {
        let key = match cause {
            Cause::Binary(condition, lit) => Key::Binary(lit.min(!condition), lit.max(!condition)),
            Cause::Clause(id, _) => Key::Longer(id.0),
            _ => return,
        };
        let origin = self.origins.get(&key).copied();
        match kernel.observer() {
            Some(observer) if has_failed => observer.failed(origin),
            _ => kernel.attribute_to(origin),
        }
    }

    pub fn is_full(&self) -> bool {
        self.learnt.len() >= self.capacity
            || self.arena.len() - self.model_end >= self.parameters.most_literals
    }

    /// Deletes the less useful half of the nogoods, and the literals that only those had. Gives the
    /// number that it deleted.
    pub fn reduce(&mut self, literals: &mut Literals, kernel: &Kernel) -> usize {
        self.capacity =
            self.parameters.most_nogoods.min(self.capacity + self.parameters.nogood_step);
        let mut learnt = take(&mut self.learnt);
        learnt.stable_sort_by_key(|id| {
            let Info { lbd, activity, .. } = self.infos[id.0 as usize];
            // The bits of a positive float are in the order of its value.
            (lbd > self.parameters.glue, Reverse(activity.to_bits()))
        });
        for list in &mut self.watches {
            list.retain(|watch| ((watch.clause & !BINARY) as usize) < self.model_end);
            // Shrinking in place would leave a short list in the midst of free memory, which then fragments.
            if list.capacity() > 4 * list.len() + 16 {
                *list = list.clone();
            }
        }
        let old = self.arena.split_off(self.model_end);
        let mut is_used = self.is_in_model.clone();
        is_used.resize(literals.count() / 2, false);
        let mut lits = Vec::new();
        for (rank, &id) in learnt.iter().enumerate() {
            let info = self.infos[id.0 as usize];
            let clause = &old[info.offset as usize - self.model_end..];
            lits.clear();
            lits.extend(clause[HEADER..][..clause[LEN] as usize].iter().map(|&lit| Lit(lit)));
            let is_cause = lits[..2].iter().any(|&lit| {
                let event = literals.event(lit);
                literals.is_true(lit)
                    && !literals.is_true_at_root(lit)
                    && kernel.note_of(event) == Some(Cause::Clause(id, lit).note())
            });
            let has_room = 2 * rank < learnt.len()
                && 2 * (self.arena.len() - self.model_end) < self.parameters.most_literals;
            self.unused_ids.push(id);
            if is_cause || has_room && !lits.iter().any(|&lit| literals.is_true_at_root(lit)) {
                let mut place = 0;
                lits.retain(|&lit| (place < 2 || !literals.is_true_at_root(!lit), place += 1).0);
                lits.iter().for_each(|lit| is_used[lit.number()] = true);
                // It gets its own id back, which was the last to be freed.
                self.add(&lits, info.lbd);
                self.infos[id.0 as usize].activity = info.activity;
                self.learnt.push(id);
            }
        }
        literals.collect_garbage(|number| is_used[number]);
        learnt.len() - self.learnt.len()
    }
}

/// The place of a literal that is not false, other than the first two.
#[inline(always)]
fn find_watch(clause: &[u32], resume: usize, literals: &Literals) -> Option<usize> {
    let is_open = |&lit: &u32| !literals.is_true(!Lit(lit));
    let later = clause[resume..].iter().position(is_open).map(|place| place + resume);
    later.or_else(|| clause[2..resume].iter().position(is_open).map(|place| place + 2))
}
