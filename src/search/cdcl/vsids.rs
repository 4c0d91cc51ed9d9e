//! Decisions by activity: VSIDS (Moskewicz et al., 2001), with one score for each variable and not
//! for each atom.
//!
//! The most active variable is split toward its saved value. That is the last value that it had
//! (Pipatsrisawat and Darwiche, 2007), and once there is a solution, its value in the best one
//! (Demirović, Chu and Stuckey, 2018).

use fd_runtime::{Atom, Kernel, Var};

use super::heap::ActivityHeap;
use super::solver::Solver;
use crate::parameters::Parameters;
use crate::support::random::Random;

pub(in crate::search) struct Vsids {
    heap: ActivityHeap,
    /// By variable: the value to try first.
    saved: Vec<Option<i64>>,
    /// By variable: what a conflict adds to its activity.
    bumps: Vec<f64>,
    /// By variable: its latest atom in a conflict, which is a better place to split than any other.
    latest_atoms: Vec<Option<Atom>>,
    follows_solution: bool,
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
            follows_solution: false,
            halved_domain: parameters.halved_domain,
        }
    }

    pub(super) fn add_var(&mut self) {
        self.heap.add_var();
        self.saved.push(None);
        self.bumps.push(1.0);
        self.latest_atoms.push(None);
    }

    pub fn activity(&self, x: Var) -> f64 {
        self.heap.score(x.index())
    }

    pub fn saved(&self, x: Var) -> Option<i64> {
        self.saved[x.index()]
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
        if !self.follows_solution {
            self.saved[index] = Some(value);
        }
    }

    /// Makes the values of a new best solution the ones to try first.
    pub(super) fn follow(&mut self, value_of: impl Fn(usize) -> Option<i64>) {
        self.saved.iter_mut().enumerate().for_each(|(index, saved)| *saved = value_of(index));
        self.follows_solution = true;
    }
}

impl Solver {
    /// Has VSIDS try these values first, until it saves others.
    pub fn prefer(&mut self, values: impl IntoIterator<Item = (Var, i64)>) {
        if let Some(vsids) = &mut self.vsids {
            values.into_iter().for_each(|(x, value)| vsids.saved[x.index()] = Some(value));
        }
    }

    /// `None` if all the variables are fixed. Requires that all are bounded.
    pub(super) fn decision_by_activity(&mut self) -> Option<Atom> {
        let (cx, vsids) = (self.kernel.context(), self.vsids.as_mut()?);
        while cx.is_fixed(self.vars[vsids.heap.most_active()?]) {
            vsids.heap.remove_most_active();
        }
        let vsids = self.vsids.as_ref()?;
        let x = self.vars[vsids.heap.most_active()?];
        debug_assert!(cx.is_bounded(x));
        let (min, max) = cx.bounds(x);
        let (value, is_wide) =
            (vsids.saved(x).unwrap_or(min).clamp(min, max), max - min > vsids.halved_domain);
        let split = match vsids.latest_atoms[x.index()] {
            Some(atom) if self.is_undecided(atom) => atom,
            // Trying the values of a wide domain one at a time could take for ever.
            Some(_) if is_wide => Atom::at_most(x, min + (max - min) / 2),
            _ if value < max => Atom::at_most(x, value),
            _ => Atom::at_least(x, value),
        };
        Some(if split.holds(value) { split } else { !split })
    }
}
