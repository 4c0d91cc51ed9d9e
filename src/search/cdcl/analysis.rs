//! Conflict analysis, to the first unique implication point (Marques-Silva and Sakallah, 1999;
//! Zhang et al., 2001).
//!
//! The nodes of the implication graph are events. One event can make several atoms true, such as
//! both bounds of a variable that it fixes, so each marked event has a list of those that are needed.

use fd_runtime::__private::{Event, Fact, Relation};
use fd_runtime::{Atom, Error, Kernel};
use smallvec::SmallVec;

use super::clauses::Cause;
use super::reasons::Reasons;
use crate::support::sort::Sort;

type Atoms = SmallVec<[Atom; 4]>;

/// How many atoms of one event, or facts of one variable, a new one is compared with. A domain can
/// lose very many values in one event, and comparing all pairs of those would take quadratic time.
pub(super) const MOST_COMPARED: usize = 64;

/// A set of atoms for each event, as linked lists.
#[derive(Default)]
pub(super) struct Marks {
    /// By event: one more than the place of its first node, or 0 if it is not marked.
    heads: Vec<u32>,
    /// Each fact, and the next node of its event as in `heads`.
    nodes: Vec<(Fact, u32)>,
}

impl Marks {
    fn reset(&mut self, latest: Event) {
        self.nodes.drain(..).for_each(|(fact, _)| self.heads[fact.event.index()] = 0);
        self.heads.resize(self.heads.len().max(latest.index() + 1), 0);
    }

    /// Adds a fact, and says whether its event is new.
    #[inline]
    pub fn insert(&mut self, fact: Fact) -> bool {
        let head = self.heads[fact.event.index()];
        let mut next = head;
        for _ in 0..MOST_COMPARED {
            if next == 0 {
                break;
            }
            let (Fact { atom, .. }, after) = &mut self.nodes[next as usize - 1];
            if atom.implies(fact.atom) {
                return false;
            } else if fact.atom.implies(*atom) {
                *atom = fact.atom;
                return false;
            }
            next = *after;
        }
        self.nodes.push((fact, head));
        self.heads[fact.event.index()] = self.nodes.len() as u32;
        head == 0
    }

    #[inline]
    fn atoms(&self, event: Event) -> impl Iterator<Item = Atom> + '_ {
        let mut next = self.heads[event.index()];
        std::iter::from_fn(move || {
            let (fact, after) = self.nodes[next.checked_sub(1)? as usize];
            next = after;
            Some(fact.atom)
        })
    }

    /// Whether an atom of the same event implies the fact.
    #[inline]
    pub fn implies(&self, fact: Fact) -> bool {
        self.atoms(fact.event).take(MOST_COMPARED).any(|atom| atom.implies(fact.atom))
    }

    /// The atoms of an event, with those that one move of a bound covers merged into that bound.
    #[inline]
    fn merged(&self, kernel: &Kernel, event: Event) -> Atoms {
        let mut atoms = Atoms::from_iter(self.atoms(event));
        if atoms.len() > MOST_COMPARED {
            atoms.stable_sort_by_key(|atom| (atom.relation as u8, atom.value));
            atoms.dedup();
        }
        if atoms.len() > 1 {
            merge(&mut atoms, kernel.narrowing(event).after);
        }
        atoms
    }
}

fn merge(atoms: &mut Atoms, (min, max): (i64, i64)) {
    let x = atoms[0].var;
    if let Some(&equality) = atoms.iter().find(|atom| atom.relation == Relation::Equal) {
        *atoms = Atoms::from_elem(equality, 1);
        return;
    }
    for bound in [Atom::at_least(x, min), Atom::at_most(x, max)] {
        let covered = atoms.iter().filter(|&&atom| bound.implies(atom));
        if covered.clone().count() > 1 {
            let sign = if bound.relation == Relation::AtLeast { 1 } else { -1 };
            let needed =
                |atom: &Atom| sign * atom.value + i64::from(atom.relation == Relation::NotEqual);
            let value = sign * covered.map(needed).fold(i64::MIN, i64::max);
            atoms.retain(|atom| !bound.implies(*atom));
            atoms.push(Atom { value, ..bound });
        }
    }
}

#[derive(Default)]
pub(super) struct Analysis {
    pub marks: Marks,
    /// The marked events of the levels below the conflict's.
    lower: Vec<Event>,
    levels: LevelCounter,
}

#[derive(Default)]
struct LevelCounter {
    /// By level: the serial of the latest count that met it.
    met_at: Vec<u64>,
    serial: u64,
}

impl LevelCounter {
    /// The number of levels among some facts.
    #[inline]
    fn count(&mut self, kernel: &Kernel, facts: &[Fact]) -> u32 {
        self.serial += 1;
        self.met_at.resize(self.met_at.len().max(kernel.level() as usize + 1), 0);
        let is_new = |fact: &&Fact| {
            let met_at = &mut self.met_at[kernel.level_of(fact.event) as usize];
            std::mem::replace(met_at, self.serial) != self.serial
        };
        facts.iter().filter(is_new).count() as u32
    }
}

impl Analysis {
    /// Turns the `facts` of a conflict into a nogood with one fact at the conflict's level, whose
    /// first event is `first`. That fact is the last, and the others ascend by their events.
    ///
    /// A lazy reason may need nothing of that level. Then the result is `false`, and the facts are a
    /// conflict at a lower one.
    pub fn run(
        &mut self,
        reasons: &mut Reasons,
        facts: &mut Vec<Fact>,
        first: Event,
    ) -> Result<bool, Error> {
        let kernel = reasons.kernel;
        self.marks.reset(kernel.latest_event());
        self.lower.clear();
        let (mut event, mut open) = (Event(kernel.latest_event().0 + 1), 0);
        let implication_point = loop {
            for fact in facts.drain(..) {
                match self.marks.insert(fact) {
                    true if fact.event >= first => open += 1,
                    true => self.lower.push(fact.event),
                    false => {}
                }
            }
            if open == 0 {
                break None;
            }
            let earlier = self.marks.heads[..event.index()].iter().rposition(|&head| head != 0);
            event = Event(earlier.expect("the conflict's level has a marked event") as u32);
            open -= 1;
            let atoms = self.marks.merged(kernel, event);
            if open == 0
                && let Some(atom) = as_one_atom(kernel, event, &atoms)
            {
                break Some(Fact { atom, event });
            }
            reasons.explain(event, &atoms, facts)?;
            if let Some(Cause::Clause(id, _)) = reasons.cause(event) {
                reasons.clauses.bump(id, || self.levels.count(kernel, facts));
            }
        };
        self.lower.sort_unstable();
        for &event in &self.lower {
            let atoms = self.marks.merged(kernel, event);
            match as_one_atom(kernel, event, &atoms) {
                Some(atom) => facts.push(Fact { atom, event }),
                None => facts.extend(atoms.into_iter().map(|atom| Fact { atom, event })),
            }
        }
        facts.extend(implication_point);
        Ok(implication_point.is_some())
    }

    /// The events of the assumptions from which the `facts` follow, the latest first.
    pub fn assumptions(
        &mut self,
        reasons: &mut Reasons,
        mut facts: Vec<Fact>,
    ) -> Result<Vec<Event>, Error> {
        let kernel = reasons.kernel;
        self.marks.reset(kernel.latest_event());
        let (mut found, mut end) = (Vec::new(), kernel.latest_event().index() + 1);
        loop {
            facts.drain(..).for_each(|fact| _ = self.marks.insert(fact));
            let Some(place) = self.marks.heads[..end].iter().rposition(|&head| head != 0) else {
                return Ok(found);
            };
            let event = Event(place as u32);
            end = place;
            found.extend((reasons.cause(event) == Some(Cause::Decision)).then_some(event));
            reasons.explain(event, &self.marks.merged(kernel, event), &mut facts)?;
        }
    }

    /// The facts that the latest analysis met.
    pub fn visited(&self) -> impl Iterator<Item = Fact> + '_ {
        self.marks.nodes.iter().map(|node| node.0)
    }
}

/// One atom that the event made true and that implies all of these. A decision always has one.
#[inline]
fn as_one_atom(kernel: &Kernel, event: Event, atoms: &[Atom]) -> Option<Atom> {
    if let [only] = *atoms {
        return Some(only);
    }
    let (min, max) = kernel.narrowing(event).after;
    (min == max).then_some(Atom::equal(atoms[0].var, min))
}
