//! Unit propagation by two watched literals (Moskewicz et al., 2001), with blockers (Chu, Harwood
//! and Stuckey, 2008) and a circular search for the next watch (Gent, 2013).

use std::mem::take;

use fd_runtime::{Error, Kernel};

use super::{BINARY, Cause, ClauseId, Clauses, HEADER, ID, Key, LEN, RESUME, Watch};
use crate::search::cdcl::literals::{Lit, Literals};

impl Clauses {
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
            if let Err(error) = literals.assert(watch.blocker, cause.note(), kernel) {
                outcome = Err(error);
                break;
            }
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
}

/// The place of a literal that is not false, other than the first two.
#[inline(always)]
fn find_watch(clause: &[u32], resume: usize, literals: &Literals) -> Option<usize> {
    let is_open = |&lit: &u32| !literals.is_true(!Lit(lit));
    let later = clause[resume..].iter().position(is_open).map(|place| place + resume);
    later.or_else(|| clause[2..resume].iter().position(is_open).map(|place| place + 2))
}
