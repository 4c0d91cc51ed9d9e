//! The clauses: those of the model, and the learnt ones, each the negation of a nogood.
//!
//! This file stores them, `propagation` makes their last open literals true, and `reduction` decides
//! which nogoods stay.

mod propagation;
mod reduction;

use fd_runtime::__private::Note;
use fd_runtime::Origin;

use super::literals::Lit;
use crate::parameters::Parameters;
use crate::support::hash::Map;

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

impl ClauseId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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
    /// The literal block distance: the fewest levels that its literals have been seen to have. It is
    /// 0 for a clause of the model.
    lbd: u32,
    activity: f32,
    /// The number of conflicts so far, when it last had a part in one.
    used_at: u32,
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
    pub unused_ids: Vec<ClauseId>,
    /// Whether a learnt clause of two literals is propagated by its id too, under which a proof keeps its step.
    pub names_binaries: bool,
    /// By the number of a literal: whether a clause of the model has it.
    is_in_model: Vec<bool>,
    bump: f32,
    /// The number of nogoods that it has learnt, and that number at the next reduction.
    clock: u32,
    reduce_at: u32,
    reductions: u32,
    parameters: Parameters,
    /// The origins of the model's clauses, if an observer wants to be told them.
    origins: Map<Key, Origin>,
    /// The watches that have been visited, as a measure of work.
    pub effort: u64,
}

impl Clauses {
    pub fn new(parameters: &Parameters) -> Self {
        let (watches, infos, learnt, unused_ids, is_in_model) = Default::default();
        Self {
            // The offset 0 is that of the binary clauses of the model.
            arena: vec![0],
            model_end: 1,
            model_count: 0,
            watches,
            infos,
            learnt,
            unused_ids,
            names_binaries: false,
            is_in_model,
            bump: 1.0,
            clock: 0,
            reduce_at: parameters.reduction_period,
            reductions: 0,

            parameters: parameters.clone(),
            origins: Map::default(),
            effort: 0,
        }
    }

    /// Adds a clause of the model. It has two or more literals, and none is assigned.
    pub fn add_to_model(&mut self, lits: &[Lit], origin: Option<Origin>) {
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
            _ if self.learnt.is_empty() => {
                let id = self.add(lits, 0);
                self.model_end = self.arena.len();
                Key::Longer(id.0)
            }
            // It lies among the nogoods until the next reduction.
            _ => {
                let id = self.add(lits, 0);
                self.learnt.push(id);
                Key::Longer(id.0)
            }
        };
        self.origins.extend(origin.map(|origin| (key, origin)));
    }

    /// Adds a learnt clause, and gives the cause for making its first literal true. All the others
    /// are false, and the second became so last.
    pub fn learn(&mut self, lits: &[Lit], lbd: u32) -> Cause {
        if let [only] = *lits {
            return Cause::Unit(only);
        }

        let id = self.add(lits, lbd.max(1));
        self.learnt.push(id);
        self.clock = self.clock.wrapping_add(1);
        self.bump /= self.parameters.nogood_decay;
        if self.bump > 1e20 {
            self.learnt.iter().for_each(|id| self.infos[id.0 as usize].activity *= 1e-20);
            self.bump *= 1e-20;
        }
        if lits.len() == 2 && !self.names_binaries {
            Cause::Binary(!lits[1], lits[0])
        } else {
            Cause::Clause(id, lits[0])
        }
    }

    fn add(&mut self, lits: &[Lit], lbd: u32) -> ClauseId {
        let offset = self.arena.len();
        assert!(offset + HEADER + lits.len() < BINARY as usize, "clauses take under 2^31 words");
        let info = Info { offset: offset as u32, lbd, activity: self.bump, used_at: self.clock };
        let id = self.unused_ids.pop().unwrap_or_else(|| {
            self.infos.push(info);
            ClauseId(self.infos.len() as u32 - 1)
        });
        self.infos[id.0 as usize] = info;
        self.arena.extend([id.0, lits.len() as u32, 2]);
        self.arena.extend(lits.iter().map(|lit| lit.0));
        self.watch(
            lits[0],
            lits[1],
            offset as u32 | if lits.len() == 2 && !self.names_binaries { BINARY } else { 0 },
        );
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

    /// Notes that a clause had a part in a conflict. `lbd` counts its present levels.
    #[inline]
    pub fn bump(&mut self, id: ClauseId, lbd: impl FnOnce() -> u32) {
        let info = &mut self.infos[id.0 as usize];
        (info.activity, info.used_at) = (info.activity + self.bump, self.clock);
        if info.lbd > self.parameters.glue && self.parameters.lbd_updates {
            info.lbd = info.lbd.min(lbd().max(1));
        }
    }
}
