//! The decisions of the automatic search: the most active variable, toward its saved value.

use fd_runtime::__private::{Atom, Fact};
use fd_runtime::{INF, MAX_VALUE, MIN_VALUE, SUP, Var};

use super::activity::Activity;
use super::solver::Solver;
use crate::search::Restarts;
use crate::support::random::Random;

pub(super) const AUTOMATIC_RESTARTS: Restarts = Restarts::Luby { scale: 100 };

/// The first box reaches this far from an unbounded variable's one bound, or from 0.
const FIRST_RADIUS: i64 = 16;
/// How many times wider each box is than the one before.
const GROWTH: i64 = 16;

/// A domain wider than this is halved once its variable has been in a conflict.
const WIDE: i64 = 256;

/// What the automatic search does next.
pub(super) enum Step {
    Decide(Atom),
    /// The box of this unbounded variable holds no solution, and a wider one must be tried.
    Widen(Var),
    /// Every variable is fixed.
    Done,
}

pub(super) struct Automatic {
    activity: Activity,
    /// By variable: the value to try first. It is that of the best solution, or before there is
    /// one, the last that the variable had.
    saved: Vec<Option<i64>>,
    /// By variable: what a conflict adds to its activity. That is less for a larger domain, which has more
    /// facts in a conflict, and whose split settles less: a schedule is decided by its orders, not its times.
    weights: Vec<f64>,
    has_solution: bool,
    /// By variable: its latest atom in a conflict, which is a better place to split than any other.
    latest_atoms: Vec<Option<Atom>>,
    unbounded: Vec<Var>,
    radius: i64,
}

impl Automatic {
    /// `vars` are all the variables, by index. With the seed 0, the first search takes the user's
    /// variables in the order of their making.
    pub fn new(solver: &Solver, vars: &[Var], seed: u64) -> Self {
        let (kernel, mut random) = (&solver.kernel, Random::new(seed));
        let score = |x: &Var| {
            let rank = if seed == 0 { x.index() as u64 } else { random.below(vars.len() as u64) };
            (f64::from(u8::from(kernel.is_declared(*x))) - rank as f64 / vars.len() as f64 + 1.0)
                * 1e-6
        };
        Self {
            activity: Activity::new(vars.iter().map(score).collect()),
            saved: vec![None; vars.len()],
            weights: vars
                .iter()
                .map(|&x| match kernel.size(x) {
                    ..=2 => 1.0,
                    3..=32 => 0.3,
                    _ => 0.1,
                })
                .collect(),
            has_solution: false,
            latest_atoms: vec![None; vars.len()],
            unbounded: vars.iter().copied().filter(|&x| !kernel.context().is_bounded(x)).collect(),
            radius: FIRST_RADIUS,
        }
    }

    pub fn add_var(&mut self) {
        self.activity.add_var();
        self.saved.push(None);
        self.weights.push(1.0);
        self.latest_atoms.push(None);
    }

    pub fn activity(&self, x: Var) -> f64 {
        self.activity.score(x.index())
    }

    pub fn saved(&self, x: Var) -> Option<i64> {
        self.saved[x.index()]
    }

    /// Makes `value` the one to try first, until the search saves another.
    pub fn prefer(&mut self, x: Var, value: i64) {
        self.saved[x.index()] = Some(value);
    }

    /// Notes a fact that had a part in a conflict.
    #[inline]
    pub fn bump(&mut self, fact: Fact) {
        self.activity.bump(fact.atom.var.index(), self.weights[fact.atom.var.index()]);
        self.latest_atoms[fact.atom.var.index()] = Some(fact.atom);
    }

    pub fn end_conflict(&mut self) {
        self.activity.decay();
    }

    /// Saves the values of the variables that going back to `level` will free.
    pub fn before_backjump(&mut self, solver: &Solver, vars: &[Var], level: usize) {
        for index in solver.narrowed_above(level) {
            if let Some(value) = solver.kernel.context().value(vars[index]) {
                self.activity.insert(index);
                if !self.has_solution {
                    self.saved[index] = Some(value);
                }
            }
        }
    }

    /// Makes the values of a new best solution the ones to try first.
    pub fn follow(&mut self, value_of: impl Fn(usize) -> Option<i64>) {
        self.saved.iter_mut().enumerate().for_each(|(index, saved)| *saved = value_of(index));
        self.has_solution = true;
    }

    /// Widens the boxes, unless they hold all the values already.
    pub fn widen(&mut self) -> bool {
        let is_widest = self.radius == i64::MAX;
        self.radius = self.radius.saturating_mul(GROWTH);
        !is_widest
    }

    /// The decision that puts the next unbounded variable in a box, if one is left.
    pub fn bound_next(&self, solver: &Solver) -> Option<Step> {
        let cx = solver.kernel.context();
        let &x = self.unbounded.iter().find(|&&x| !cx.is_bounded(x))?;
        let centre = match solver.kernel.root_bounds(x) {
            (INF, SUP) => 0,
            (INF, bound) | (bound, _) => bound,
        };
        let side = match cx.min(x) {
            INF => Atom::at_least(x, centre.saturating_sub(self.radius).max(MIN_VALUE)),
            _ => Atom::at_most(x, centre.saturating_add(self.radius).min(MAX_VALUE)),
        };
        // Refuting the widest box is an overflow, so that is never taken for a proof.
        Some(if solver.is_undecided(side) { Step::Decide(side) } else { Step::Widen(x) })
    }

    /// Requires that all the variables are bounded.
    pub fn decide(&mut self, solver: &Solver, vars: &[Var]) -> Step {
        let cx = solver.kernel.context();
        while let Some(index) = self.activity.most_active() {
            let (x, (min, max)) = (vars[index], cx.bounds(vars[index]));
            debug_assert!(cx.is_bounded(x));
            if min == max {
                self.activity.remove_most_active();
                continue;
            }
            let value = self.saved[index].unwrap_or(min).clamp(min, max);
            return Step::Decide(match self.latest_atoms[index] {
                Some(atom) if solver.is_undecided(atom) => {
                    if atom.holds(value) {
                        atom
                    } else {
                        !atom
                    }
                }
                // Trying the values of a wide domain one at a time could take for ever.
                Some(_) if max - min > WIDE => {
                    let half = Atom::at_most(x, min + (max - min) / 2);
                    if half.holds(value) { half } else { !half }
                }
                _ if value < max => Atom::at_most(x, value),
                _ => Atom::at_least(x, value),
            });
        }
        Step::Done
    }
}
