//! Decisions by activity: VSIDS (Moskewicz et al., 2001), with one score for each variable and not
//! for each atom.
//!
//! The most active variable is split toward its saved value, the last that it had (Pipatsrisawat and
//! Darwiche, 2007). The stable mode prefers its *target*: its value in the best solution (Demirović,
//! Chu and Stuckey, 2018), and while there is none, in the longest assignment without a conflict
//! (Biere and Fleury, 2020).

use fd_runtime::__private::Event;
use fd_runtime::{Atom, Kernel, Var};

use super::heap::ActivityHeap;
use super::restarts::Mode;
use super::solver::Solver;
use crate::parameters::Parameters;
use crate::support::random::Random;

pub(in crate::search) struct Vsids {
    heap: ActivityHeap,
    /// By variable: the value to try first.
    saved: Vec<Option<i64>>,
    /// By variable.
    targets: Vec<Option<i64>>,
    /// The number of events behind the targets. It is `None` if they do not come from the search's own
    /// assignments.
    longest: Option<Event>,
    /// By variable: what a conflict adds to its activity.
    bumps: Vec<f64>,
    /// By variable: its latest atom in a conflict, which is a better place to split than any other.
    latest_atoms: Vec<Option<Atom>>,

    halved_domain: i64,
}

impl Vsids {
    /// `vars` are all the variables, by index. With the seed 0, the first descent takes the user's
    /// variables in the order of their making.
    pub(super) fn new(kernel: &Kernel, vars: &[Var], seed: u64, parameters: &Parameters) -> Self {
        let mut random = Random::new(seed);
        let score = |x: &Var| {
            let rank = if seed == 0 { x.index() as u64 } else { random.below(vars.len() as u64) };
            (f64::from(u8::from(kernel.is_declared(*x))) - rank as f64 / vars.len() as f64 + 1.0)
                * 1e-6
        };
        let bump = |&x: &Var| match kernel.context().size(x) {
            ..=2 => 1.0,
            size if size <= parameters.medium_domain => parameters.medium_bump,
            _ => parameters.wide_bump,
        };
        Self {
            heap: ActivityHeap::new(vars.iter().map(score).collect(), parameters.variable_decay),
            saved: vec![None; vars.len()],
            bumps: vars.iter().map(bump).collect(),
            latest_atoms: vec![None; vars.len()],
            targets: vec![None; vars.len()],
            longest: None,
            halved_domain: parameters.halved_domain,
        }
    }

    pub(super) fn add_var(&mut self) {
        self.heap.add_var();
        self.saved.push(None);
        self.targets.push(None);
        self.bumps.push(1.0);
        self.latest_atoms.push(None);
    }

    pub fn activity(&self, x: Var) -> f64 {
        self.heap.score(x.index())
    }

    /// The indices of about the most active variables, of which some may be fixed.
    pub(super) fn favourites(&self, count: usize) -> impl Iterator<Item = usize> + '_ {
        self.heap.top(count)
    }

    /// The value that the stable mode tries first.
    pub fn saved(&self, x: Var) -> Option<i64> {
        self.targets[x.index()].or(self.saved[x.index()])
    }

    /// Notes an atom that had a part in a conflict.
    #[inline]
    pub(super) fn bump(&mut self, atom: Atom) {
        self.heap.bump(atom.var.index(), self.bumps[atom.var.index()]);
        self.latest_atoms[atom.var.index()] = Some(atom);
    }

    pub(super) fn decay(&mut self) {
        self.heap.decay();
    }

    /// Notes that a variable which has this value is about to lose it.
    #[inline]
    pub(super) fn unassign(&mut self, index: usize, value: i64) {
        self.heap.insert(index);
        self.saved[index] = Some(value);
    }

    /// Makes the values of a new best solution the ones to try first.
    pub(super) fn follow(&mut self, value_of: impl Fn(usize) -> Option<i64>) {
        self.saved.iter_mut().enumerate().for_each(|(index, saved)| *saved = value_of(index));
        self.targets.clone_from(&self.saved);
        self.longest = None;
    }

    /// Leaves the decisions to the saved values.
    pub(super) fn forget_targets(&mut self) {
        self.targets.fill(None);
    }

    /// Forgets the targets, and takes new ones from the longest assignments to come. The saved
    /// values become the old targets in every other `round`, and else the least or the greatest values.
    pub fn rephase(&mut self, round: u64) {
        for (saved, target) in self.saved.iter_mut().zip(&mut self.targets) {
            *saved = match (round % 4, target.take()) {
                (0 | 2, target) => target.or(*saved),
                (1, _) => None,
                _ => Some(i64::MAX),
            };
        }
        self.longest = Some(Event::ROOT);
    }
}

impl Solver {
    /// Has VSIDS try these values first, until it saves others.
    pub fn prefer(&mut self, values: impl IntoIterator<Item = (Var, i64)>) {
        if let Some(vsids) = &mut self.vsids {
            for (x, value) in values {
                (vsids.saved[x.index()], vsids.targets[x.index()]) = (Some(value), None);
            }
        }
    }

    /// Makes these values the targets of the stable mode.
    pub fn aim_at(&mut self, values: impl IntoIterator<Item = (Var, i64)>) {
        if let Some(vsids) = &mut self.vsids {
            values.into_iter().for_each(|(x, value)| vsids.targets[x.index()] = Some(value));
        }
    }

    /// Makes the levels before that of a conflict the target, if they are the longest so far.
    pub(super) fn update_target(&mut self) {
        let end = self.decision(self.level()).event;
        if let Some(vsids) = self.vsids.as_mut().filter(|_| self.mode == Mode::Stable)
            && vsids.longest.is_some_and(|longest| longest < end)
        {
            vsids.longest = Some(end);
            for index in (1..end.0).map(|event| self.kernel.var_index_of(Event(event))) {
                vsids.targets[index] = self.kernel.context().value(self.vars[index]);
            }
        }
    }

    /// The most active variable that is not fixed.
    pub(super) fn most_active(&mut self) -> Option<Var> {
        let heap = &mut self.vsids.as_mut()?.heap;
        while self.kernel.context().is_fixed(self.vars[heap.most_active()?]) {
            heap.remove_most_active();
        }
        Some(self.vars[heap.most_active()?])
    }

    /// `None` if all the variables are fixed. Requires that all are bounded.
    pub(super) fn decision_by_activity(&mut self, parameters: &Parameters) -> Option<Atom> {
        let is_rated = self.mode == Mode::Focused && parameters.failure_directed;
        let x = if is_rated { self.best_rated(parameters) } else { self.most_active() }?;
        let (cx, vsids) = (self.kernel.context(), self.vsids.as_ref()?);
        let phase = if self.mode == Mode::Stable { vsids.saved(x) } else { vsids.saved[x.index()] };
        debug_assert!(cx.is_bounded(x));
        let (min, max) = cx.bounds(x);
        let (value, is_wide) =
            (phase.unwrap_or(min).clamp(min, max), max - min > vsids.halved_domain);
        let split = match vsids.latest_atoms[x.index()] {
            Some(atom) if self.is_undecided(atom) => atom,
            // Trying the values of a wide domain one at a time could take for ever.
            Some(_) if is_wide => Atom::at_most(x, min + (max - min) / 2),
            _ if value < max => Atom::at_most(x, value),
            _ => Atom::at_least(x, value),
        };
        let atom = if split.holds(value) { split } else { !split };
        Some(if is_rated { self.rated_branch(atom) } else { atom })
    }
}
