//! Which nogoods stay. They are in three tiers by their LBD (Audemard and Simon, 2009; Oh, 2015).
//!
//! Those of the lowest LBD stay while there is room. Short ones of a low LBD stay for as long as they
//! take part in conflicts. Of the rest, each reduction keeps the most active part. A nogood moves
//! up when a conflict shows it with fewer levels.

use std::cmp::Reverse;
use std::mem::take;

use fd_runtime::Kernel;

use super::{BINARY, Cause, ClauseId, Clauses, HEADER, Info, LEN};
use crate::search::cdcl::literals::{Lit, Literals};
use crate::support::sort::Sort;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    /// A clause of the model that came after the first nogood.
    Model,
    Core,
    Middle,
    Local,
}

impl Clauses {
    fn tier(&self, id: ClauseId) -> Tier {
        let Info { offset, lbd, used_at, .. } = self.infos[id.0 as usize];
        let is_recent = self.clock.wrapping_sub(used_at) < self.parameters.middle_age;
        let is_short = self.arena[offset as usize + LEN] <= self.parameters.middle_length;
        match lbd {
            0 => Tier::Model,

            _ if lbd <= self.parameters.glue => Tier::Core,
            _ if lbd <= self.parameters.middle_lbd && is_recent && is_short => Tier::Middle,
            _ => Tier::Local,
        }
    }

    pub fn is_reduction_due(&self) -> bool {
        self.clock.wrapping_sub(self.reduce_at) as i32 >= 0
            || self.arena.len() - self.model_end >= self.parameters.most_literals
    }

    /// Deletes the less useful nogoods, and the literals that only those had. Gives the number that
    /// it deleted.
    pub fn reduce(&mut self, literals: &mut Literals, kernel: &Kernel) -> usize {
        self.reductions += 1;
        let growth = self.parameters.reduction_step.saturating_mul(self.reductions.isqrt());
        self.reduce_at = self.clock.wrapping_add(self.parameters.reduction_period + growth);
        let is_wanted = self.wanted();
        for list in &mut self.watches {
            list.retain(|watch| {
                ((watch.clause & !BINARY) as usize) < self.model_end
                    && !literals.is_true_at_root(watch.blocker)
            });
            // Shrinking in place would leave a short list in the midst of free memory, which then fragments.
            if list.capacity() > 4 * list.len() + 16 {
                *list = list.clone();
            }
        }
        let (mut learnt, old_start) = (take(&mut self.learnt), self.model_end);
        let old = self.arena.split_off(old_start);
        learnt.stable_sort_by_key(|id| self.infos[id.0 as usize].lbd > 0);
        let mut deleted = 0;
        let mut is_used = self.is_in_model.clone();
        is_used.resize(literals.count() / 2, false);
        let mut lits = Vec::new();
        for &id in &learnt {
            let info = self.infos[id.0 as usize];
            let clause = &old[info.offset as usize - old_start..];
            lits.clear();
            lits.extend(clause[HEADER..][..clause[LEN] as usize].iter().map(|&lit| Lit(lit)));
            let is_cause = lits[..2].iter().any(|&lit| {
                literals.is_true(lit)
                    && !literals.is_true_at_root(lit)
                    && kernel.note_of(literals.event(lit)) == Some(Cause::Clause(id, lit).note())
            });
            self.unused_ids.push(id);
            if is_cause
                || (info.lbd == 0 || is_wanted[id.0 as usize])
                    && !lits.iter().any(|&lit| literals.is_true_at_root(lit))
            {
                let mut place = 0;
                lits.retain(|&lit| (place < 2 || !literals.is_true_at_root(!lit), place += 1).0);
                lits.iter().for_each(|lit| is_used[lit.number()] = true);
                // It gets its own id back, which was the last to be freed.
                self.add(&lits, info.lbd);
                self.infos[id.0 as usize] =
                    Info { offset: self.infos[id.0 as usize].offset, ..info };
                if info.lbd == 0 { self.model_end = self.arena.len() } else { self.learnt.push(id) }
            } else {
                deleted += usize::from(info.lbd > 0);
            }
        }
        literals.collect_garbage(|number| is_used[number]);
        deleted
    }

    /// By id: whether a nogood deserves to stay.
    fn wanted(&self) -> Vec<bool> {
        // The bits of a positive float are in the order of its value.
        let activity = |id: ClauseId| Reverse(self.infos[id.0 as usize].activity.to_bits());
        let mut ranked =
            Vec::from_iter(self.learnt.iter().map(|&id| (self.tier(id), activity(id), id)));
        ranked.stable_sort_by_key(|&(tier, activity, _)| (tier, activity));
        let upper = ranked.partition_point(|own| own.0 < Tier::Local);
        let local = ((ranked.len() - upper) as f64 * self.parameters.kept_share) as usize;
        let (mut is_wanted, mut words) = (vec![false; self.infos.len()], 0);
        for &(.., id) in ranked.iter().take((upper + local).min(self.parameters.most_nogoods)) {
            words += HEADER + self.literals(id).count();
            is_wanted[id.0 as usize] = 2 * words < self.parameters.most_literals;
        }
        is_wanted
    }
}
