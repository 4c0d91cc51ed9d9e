//! The domains before and after each event, as plain sets.

use fd_runtime::__private::{Event, Relation};
use fd_runtime::range::{Interval, Open, Range};
use fd_runtime::{Atom, INF, Kernel, MAX_VALUE, MIN_VALUE, SUP, Var};

/// An interval with more values than this is asked about only at its ends and in its middle.
const MOST_VALUES: u64 = 8;

/// What one event did.
pub(super) struct Change {
    pub var: Var,
    pub before: Open,
    pub after: Open,
}

/// A record of a store's domains that is kept beside its log, and answers without it.
pub(super) struct History {
    /// Every variable, temporaries included.
    pub vars: Vec<Var>,
    /// By position in `vars`.
    domains: Vec<Open>,
    /// By event, from 1.
    changes: Vec<Change>,
}

/// The place of a variable among those of its store.
pub(super) fn position(x: Var) -> usize {
    x.index() - 1
}

/// Whether `atom` holds for every value of `domain`.
pub(super) fn entails(domain: &Open, Atom { relation, value, .. }: Atom) -> bool {
    match relation {
        Relation::AtLeast => domain.min() >= Some(value),
        Relation::AtMost => domain.max() <= Some(value),
        Relation::Equal => domain.value() == Some(value),
        Relation::NotEqual => !domain.contains(value),
    }
}

impl History {
    pub fn new(store: &Kernel) -> Self {
        let vars = Vec::from_iter(store.context().vars());
        let domains = vars.iter().map(|&x| store.domain(x)).collect();
        Self { vars, domains, changes: Vec::new() }
    }

    /// Catches up with the store, after it has narrowed or backtracked.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn follow(&mut self, store: &Kernel) {
        let latest = store.latest_event();
        for undone in self.changes.drain(latest.index().min(self.changes.len())..).rev() {
            self.domains[position(undone.var)] = undone.before;
        }
        // The domains within one run of a propagator can be seen only through the log.
        for event in self.changes.len() as u32 + 1..=latest.0 {
            let narrowing = store.narrowing(Event(event));
            let (var, (min, max)) = (self.vars[narrowing.index - 1], narrowing.after);
            let bits = (0..64).filter(|bit| narrowing.inner_bits >> bit & 1 != 0);
            let inner = bits.map(|bit| (min + bit, min + bit)).chain(narrowing.inner_interval);
            let domain = &mut self.domains[position(var)];
            let before = domain.clone();
            let outer =
                [(INF, min - 1), (max + 1, SUP)].into_iter().filter(|gone| gone.0 <= gone.1);
            for (first, last) in outer.chain(inner) {
                domain.remove(first, last).expect("a list holds any domain");
            }
            self.changes.push(Change { var, before, after: domain.clone() });
        }
        for (&x, domain) in self.vars.iter().zip(&self.domains) {
            assert_eq!(*domain, store.domain(x), "the kernel's log misses a narrowing");
        }
    }

    pub fn domain(&self, x: Var) -> &Open {
        &self.domains[position(x)]
    }

    pub fn change(&self, event: Event) -> Option<&Change> {
        self.changes.get(event.index().checked_sub(1)?)
    }
}

impl Change {
    /// Whether this is the event that made `atom` true.
    pub fn establishes(&self, atom: Atom) -> bool {
        self.var == atom.var && !entails(&self.before, atom) && entails(&self.after, atom)
    }

    /// Atoms of each kind that the event made true: its new bounds and weaker ones, the values that
    /// it removed, and the equality.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn consequences(&self) -> Vec<Atom> {
        let bounds = |domain: &Open| (domain.min().unwrap_or(SUP), domain.max().unwrap_or(INF));
        let (x, before, after) = (self.var, bounds(&self.before), bounds(&self.after));
        let mut atoms = Vec::new();
        atoms.extend(sample((before.0 + 1, after.0)).rev().map(|min| Atom::at_least(x, min)));
        atoms.extend(sample((after.1, before.1 - 1)).map(|max| Atom::at_most(x, max)));
        let removed = self.after.complement().and_then(|gone| gone.intersection(&self.before));
        let removed = removed.expect("a list holds any domain");
        let values = removed.intervals().take(MOST_VALUES as usize).flat_map(sample);
        atoms.extend(values.map(|value| Atom::not_equal(x, value)));
        atoms.extend(self.after.value().map(|value| Atom::equal(x, value)));
        atoms
    }
}

/// The values of a short interval, or a few of a long one, ascending.
fn sample((min, max): Interval) -> impl DoubleEndedIterator<Item = i64> {
    let (min, max) = (min.max(MIN_VALUE), max.min(MAX_VALUE));
    match min > max || max.abs_diff(min) < MOST_VALUES {
        true => Vec::from_iter(min..=max).into_iter(),
        false => vec![min, min + 1, min.midpoint(max), max - 1, max].into_iter(),
    }
}
