//! Watching propagation from outside.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use super::Model;
use crate::base::{Atom, Origin, Var};
use crate::range::Open;

/// Told of all that propagation does, once given to [`Kernel::observe`](crate::Kernel::observe).
///
/// The clones of a store share its observer, which is why the methods take `&self`. An `origin` is
/// `None` for a decision of the search, and for a propagator that was not given a name.
pub trait Observer: Send + Sync {
    /// A propagator is about to run.
    fn started(&self, origin: Option<Origin>) {
        let _ = origin;
    }

    /// It has run. What it narrowed is reported next.
    fn finished(&self, origin: Option<Origin>) {
        let _ = origin;
    }

    /// A domain has shrunk: by a propagator, by posting, or by a decision.
    fn narrowed(&self, change: &Change<'_>) {
        let _ = change;
    }

    /// A propagator, a posting or a decision has failed.
    fn failed(&self, origin: Option<Origin>) {
        let _ = origin;
    }

    /// A search that learns has asked a constraint for a reason. It `is_weak` if the propagator did
    /// not explain itself, so that whole domains or all the decisions had to serve.
    fn explained(&self, origin: Option<Origin>, is_weak: bool) {
        let _ = (origin, is_weak);
    }

    /// A search has learnt from a failure.
    fn learnt(&self, nogood: &Nogood<'_>) {
        let _ = nogood;
    }
}

/// What a search has learnt: facts that lead to no solution that it still wants.
///
/// It prints as `x ≥ 3 ∧ y ≠ 1 → z ≤ 5`, where the right side is what the search concludes now.
#[derive(Clone, Copy)]
pub struct Nogood<'a> {
    /// The last is the one whose negation the search concludes.
    pub(super) atoms: &'a [Atom],
    pub(super) names: &'a Names,
}

impl fmt::Debug for Nogood<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Nogood({self})")
    }
}

impl fmt::Display for Nogood<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |atom: &Atom| Name(atom.var, self.names.get(atom.var));
        let Some((refuted, conditions)) = self.atoms.split_last() else {
            return f.write_str("false");
        };
        for (place, atom) in conditions.iter().enumerate() {
            atom.write(f, name(atom))?;
            f.write_str(if place + 1 < conditions.len() { " ∧ " } else { " → " })?;
        }
        (!*refuted).write(f, name(refuted))
    }
}

/// One narrowing. It prints as `x: 1..9 → 3..9 by x #> y + 1 (src/main.rs:12)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The variable.
    pub var: Var,
    /// Its name, if it has one.
    pub name: Option<&'a str>,
    /// Its domain before.
    pub before: Open,
    /// Its domain now.
    pub after: Open,
    /// The constraint that did it.
    pub origin: Option<Origin>,
}

impl fmt::Display for Change<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} → {}", Name(self.var, self.name), self.before, self.after)?;
        self.origin.map_or(Ok(()), |origin| write!(f, " by {origin}"))
    }
}

/// Prints a variable's name, or else its handle.
pub(super) struct Name<'a>(pub Var, pub Option<&'a str>);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 {
            Some(name) => f.write_str(name),
            None => write!(f, "{:?}", self.0),
        }
    }
}

/// The names of the variables, by index. It ends after the last that has one.
#[derive(Clone, Debug, Default)]
pub(super) struct Names(pub Vec<Option<Box<str>>>);

impl Names {
    #[inline]
    pub fn get(&self, x: Var) -> Option<&str> {
        self.0.get(x.index())?.as_deref()
    }

    pub fn set(&mut self, x: Var, name: String) {
        self.0.resize(self.0.len().max(x.index() + 1), None);
        self.0[x.index()] = Some(name.into());
    }
}

impl Model {
    pub(super) fn set_observer(&mut self, observer: Option<Arc<dyn Observer>>) {
        self.cx.leave_small();
        self.cx.unreported = observer.is_some().then(Vec::new);
        self.cx.set_level_starts();
        self.observer = observer;
    }

    /// Tells the observer, if there is one, what has changed since the last report.
    #[inline]
    pub(super) fn report(&mut self, origin: Option<Origin>, failed: bool) {
        if self.observer.is_some() {
            self.report_changes(origin, failed);
        }
    }

    /// [`report`](Self::report) for a narrowing from outside, which may have been attributed to a constraint.
    #[inline]
    pub(super) fn report_decision(&mut self, failed: bool) {
        if self.observer.is_some() {
            let origin = self.origin.take();
            self.report_changes(origin, failed);
        }
    }

    #[cold]
    fn report_changes(&mut self, origin: Option<Origin>, failed: bool) {
        let mut unreported = self.cx.unreported.replace(Vec::new()).unwrap_or_default();
        let Some(observer) = &self.observer else { return };
        unreported.sort_by_key(|entry| entry.0);
        unreported.dedup_by_key(|entry| (entry.0, entry.1));
        for (place, &(index, author, ref before)) in unreported.iter().enumerate() {
            let var = self.cx.lineage.var(index as usize);
            let next = unreported.get(place + 1).filter(|next| next.0 == index);
            let after = next.map_or_else(|| self.cx.domain(var), |next| next.2.clone());
            let origin = author.map_or(origin, |id| self.network.origin(id));
            observer.narrowed(&Change {
                var,
                name: self.names.get(var),
                before: before.clone(),
                after,
                origin,
            });
        }
        if failed {
            observer.failed(self.cx.blamed.map_or(origin, |id| self.network.origin(id)));
        }
    }
}
