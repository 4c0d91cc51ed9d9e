//! The brancher, which applies the heuristics of the phases to choose the next decision.

use std::cmp::Reverse;

use fd_runtime::{Context, Kernel, Literal, Var, Watches};

use super::{Branch, Branching, Choice, Cursor, Decision, Order, Phase, Phases, Select, VarPhase};
use crate::search::Solution;
use crate::support::random::Random;

/// Why there can be no next decision.
pub(in crate::search) enum Obstacle {
    Unbounded(Var),
    /// A closure of the user's broke its contract.
    Misuse(&'static str),
}

pub(in crate::search) struct Brancher {
    pub random: Random,
    /// The weights of dom/wdeg by variable, if a phase selects by it.
    weights: Vec<u64>,
    unfixed: Vec<Var>,
    suspects: Watches,
    /// By variable: the value to try first, from a hint or the best solution. It may end early.
    preferred: Vec<Option<i64>>,
    /// The number of variables looked at so far. It counts as effort, so that the limits are polled
    /// on time when choosing costs more than propagating.
    pub effort: u64,
    /// The first phase that is left to another engine, or `u16::MAX`.
    pub horizon: u16,
    /// Whether the first phase has the default options, and its variables have bounds.
    is_leftmost: bool,
}

impl Brancher {
    pub fn new(kernel: &Kernel, phases: &Phases, seed: u64) -> Self {
        let mut weights = Vec::new();
        for phase in phases.of_vars().filter(|phase| phase.select == Select::DomWdeg) {
            weights.resize(kernel.context().vars().len() + 1, 0);
            for &x in &phase.vars {
                weights[x.index()] = kernel.degree(x).max(1) as u64;
            }
        }
        let mut hints = Vec::new();
        for &(x, value) in &phases.hints {
            hints.resize(hints.len().max(x.index() + 1), None);
            hints[x.index()] = Some(value);
        }
        let is_leftmost = |phase: &VarPhase| {
            (phase.select, phase.order, phase.branching)
                == (Select::Leftmost, Order::Up, Branching::Step)
                && phase.pick_var.is_none()
                && phase.pick_value.is_none()
                && phase.vars.iter().all(|&x| kernel.context().is_bounded(x))
        };
        let (unfixed, suspects) = Default::default();
        Self {
            random: Random::new(seed),
            weights,
            unfixed,
            suspects,
            is_leftmost: phases.list.first().and_then(Phase::of_vars).is_some_and(is_leftmost),
            preferred: hints,
            effort: 0,
            horizon: u16::MAX,
        }
    }

    /// The variables of the first phase, if [`decide`](Self::decide) would always take the leftmost
    /// that is not fixed and try its minimum. Otherwise none.
    pub fn leftmost<'p>(&self, phases: &'p Phases) -> &'p [Var] {
        match phases.list.first() {
            Some(Phase::Vars(phase)) if self.is_leftmost && self.preferred.is_empty() => {
                &phase.vars
            }
            _ => &[],
        }
    }

    /// Makes the values of a solution the first to try.
    pub fn follow(&mut self, kernel: &Kernel, best: Option<Solution>) {
        if let Some(best) = best {
            self.preferred =
                [None].into_iter().chain(kernel.context().vars().map(|x| best.get(x))).collect();
        }
    }

    /// Raises the weights of the variables that had a part in the kernel's failure.
    #[inline]
    pub fn weigh_failure(&mut self, kernel: &Kernel) {
        if !self.weights.is_empty() {
            let mut suspects = std::mem::take(&mut self.suspects);
            self.weigh(kernel.suspects_in(&mut suspects).iter().copied());
            self.suspects = suspects;
        }
    }

    /// Raises the weights of these variables.
    pub fn weigh(&mut self, vars: impl Iterator<Item = Var>) {
        for x in vars.take(if self.weights.is_empty() { 0 } else { usize::MAX }) {
            if let Some(weight) = self.weights.get_mut(x.index()) {
                *weight += 1;
            }
        }
    }

    /// The first branch of the node at `cursor`, or `None` if no phase has one.
    #[inline]
    pub fn decide(
        &mut self,
        kernel: &Kernel,
        phases: &Phases,
        mut cursor: Cursor,
    ) -> Result<Option<(Decision, Option<Choice>)>, Obstacle> {
        let cx = kernel.context();
        loop {
            match phases.list.get(usize::from(cursor.phase)) {
                Some(Phase::Vars(options)) => {
                    let rest = &options.vars[cursor.done as usize..];
                    if let Some(fixed) = rest.iter().position(|&x| !cx.is_fixed(x)) {
                        let var = self.variable(kernel, options, &rest[fixed..])?;
                        let (branch, value) = self.split(cx, options, var)?;
                        cursor.done += fixed as u32;
                        return Ok(Some((Decision { var, value, branch, cursor }, None)));
                    }
                    self.effort += rest.len() as u64;
                }
                Some(phase) => {
                    if let Some(choice) = phase.choice(cx, cursor.done as usize) {
                        let (var, branch) = (Literal::TRUE.var(), Branch::Alternative);
                        cursor.done += 1;
                        return Ok(Some((
                            Decision { var, value: 0, branch, cursor },
                            Some(choice),
                        )));
                    }
                }
                None => return Ok(self.complete(kernel, phases, cursor)?.map(|d| (d, None))),
            }
            cursor = Cursor { phase: cursor.phase + 1, done: 0 };
            if cursor.phase == self.horizon {
                return Ok(None);
            }
        }
    }

    /// The next branch on a variable whose values are being enumerated by the phase at `cursor`.
    pub fn enumerate(
        &mut self,
        cx: &Context,
        phases: &Phases,
        cursor: Cursor,
        var: Var,
    ) -> Result<Decision, Obstacle> {
        let phase =
            phases.list[usize::from(cursor.phase)].of_vars().expect("the phase has variables");
        self.split(cx, phase, var).map(|(branch, value)| Decision { var, value, branch, cursor })
    }

    /// The variable to branch on. Requires that the first of `vars` is not fixed.
    #[inline]
    fn variable(
        &mut self,
        kernel: &Kernel,
        phase: &VarPhase,
        vars: &[Var],
    ) -> Result<Var, Obstacle> {
        let cx = kernel.context();
        debug_assert!(!cx.is_fixed(vars[0]));
        if phase.select == Select::Leftmost && phase.pick_var.is_none() {
            return Ok(vars[0]);
        }
        self.effort += vars.len() as u64;
        let unfixed = vars.iter().copied().filter(|&x| !cx.is_fixed(x));
        if phase.select == Select::Random || phase.pick_var.is_some() {
            self.unfixed.clear();
            self.unfixed.extend(unfixed);
            let Some(pick) = &phase.pick_var else { return Ok(self.random.pick(&self.unfixed)) };
            let x = pick(cx, &self.unfixed);
            let misuse = Obstacle::Misuse("`select_by` must give one of its variables");
            return if self.unfixed.contains(&x) { Ok(x) } else { Err(misuse) };
        }
        let chosen = match phase.select {
            Select::FirstFail => smallest(cx, unfixed),
            Select::FirstFailConstrained => {
                let size = unfixed.clone().map(|x| cx.size(x)).min();
                self.most_constrained(kernel, unfixed.filter(|&x| Some(cx.size(x)) == size))
            }
            Select::AntiFirstFail => unfixed.min_by_key(|&x| Reverse(cx.size(x))),
            Select::Degree => self.most_constrained(kernel, unfixed),
            Select::MaxRegret => unfixed.min_by_key(|&x| Reverse(regret(cx, x))),
            Select::Min => unfixed.min_by_key(|&x| cx.min(x)),
            Select::Max => unfixed.min_by_key(|&x| Reverse(cx.max(x))),
            Select::DomWdeg => unfixed
                .map(|x| (x, u128::from(cx.size(x)), u128::from(self.weights[x.index()])))
                .min_by(|a, b| (a.1 * b.2).cmp(&(b.1 * a.2)))
                .map(|best| best.0),
            Select::Leftmost | Select::Random => None,
        };
        Ok(chosen.unwrap_or(vars[0]))
    }

    fn most_constrained(
        &mut self,
        kernel: &Kernel,
        vars: impl Iterator<Item = Var>,
    ) -> Option<Var> {
        vars.map(|x| (x, kernel.degree(x)))
            .inspect(|&(_, degree)| self.effort += degree as u64)
            .min_by_key(|&(_, degree)| Reverse(degree))
            .map(|(x, _)| x)
    }

    /// The first branch on `x`, and its value.
    #[inline]
    fn split(&mut self, cx: &Context, phase: &VarPhase, x: Var) -> Result<(Branch, i64), Obstacle> {
        if !cx.is_bounded(x) {
            return Err(Obstacle::Unbounded(x));
        }
        if let Some(&Some(value)) = self.preferred.get(x.index())
            && cx.contains(x, value)
        {
            return Ok((Branch::Equal, value));
        }
        let (min, max) = cx.bounds(x);
        let value = match (&phase.pick_value, phase.branching, phase.order) {
            (Some(pick), branching, _) => match pick(cx, x) {
                value if branching == Branching::Bisect || cx.contains(x, value) => value,
                _ => {
                    return Err(Obstacle::Misuse("`value_by` must give a value of its variable"));
                }
            },
            (_, Branching::Enum, Order::Up) => return Ok((Branch::EnumerateUp, min)),
            (_, Branching::Enum, Order::Down) => return Ok((Branch::EnumerateDown, max)),
            (_, Branching::Bisect, Order::Up | Order::Middle) => return Ok(half(cx, x, false)),
            (_, Branching::Bisect, Order::Down) => return Ok(half(cx, x, true)),
            (_, Branching::Bisect, Order::Random) => {
                return Ok(half(cx, x, self.random.chance(0.5)));
            }
            (_, Branching::Exclude, order) if is_too_wide_to_exclude(cx, phase, x) => {
                let is_random = order == Order::Random;
                let upper = if is_random { self.random.chance(0.5) } else { order != Order::Down };
                return Ok(half(cx, x, upper));
            }
            (_, _, Order::Up) => min,
            (_, _, Order::Down) => max,
            (_, _, Order::Median) => nth(cx, x, (cx.size(x) - 1) / 2),
            (_, _, Order::Middle) => middle(cx, x),
            (_, _, Order::Random) => nth(cx, x, self.random.below(cx.size(x))),
        };
        Ok(match phase.branching {
            Branching::Step | Branching::Enum => (Branch::Equal, value),
            Branching::Bisect => (Branch::AtMost, value.clamp(min, max - 1)),
            Branching::Exclude => (Branch::NotEqual, value),
        })
    }

    /// A branch on a variable that is in no phase. It bisects, since the domain may be wide.
    fn complete(
        &mut self,
        kernel: &Kernel,
        phases: &Phases,
        mut cursor: Cursor,
    ) -> Result<Option<Decision>, Obstacle> {
        let cx = kernel.context();
        let rest = cx.vars_from(cursor.done as usize);
        let Some(fixed) = cx.first_unfixed_from(cursor.done as usize) else {
            self.effort += rest.len() as u64;
            return Ok(None);
        };
        // An unbounded variable is passed over, as it may yet get its bounds from the others.
        let objective = phases.objective.map(|objective| objective.var);
        let candidates = objective.into_iter().chain(rest.skip(fixed));
        let mut counted = candidates.clone().inspect(|_| self.effort += 1);
        let Some(var) = counted.find(|&x| cx.is_bounded(x) && !cx.is_fixed(x)) else {
            let unbounded = candidates.filter(|&x| !cx.is_fixed(x));
            let named = unbounded.min_by_key(|&x| !kernel.is_declared(x));
            return named.map_or(Ok(None), |x| Err(Obstacle::Unbounded(x)));
        };
        let upper = phases.objective.is_some_and(|o| o.var == var && o.maximize);
        let (branch, value) = half(cx, var, upper);
        cursor.done += fixed as u32;
        Ok(Some(Decision { var, value, branch, cursor }))
    }
}

fn smallest(cx: &Context, unfixed: impl Iterator<Item = Var>) -> Option<Var> {
    let mut best = None;
    for x in unfixed {
        let size = cx.size(x);
        if best.is_none_or(|(_, least)| size < least) {
            best = Some((x, size));
            if size == 2 {
                break;
            }
        }
    }
    Some(best?.0)
}

/// Excluding values one by one makes a branch as deep as the domain is large, so a large one loses half
/// at a time. That keeps the order of the solutions if the leftmost variable loses its bound. Otherwise it
/// does not, and so waits for a far larger domain.
fn is_too_wide_to_exclude(cx: &Context, phase: &VarPhase, x: Var) -> bool {
    let is_leftmost = phase.select == Select::Leftmost && phase.pick_var.is_none();
    let keeps_order = is_leftmost && matches!(phase.order, Order::Up | Order::Down);
    cx.size(x) > if keeps_order { 1 << 8 } else { 1 << 16 }
}

fn half(cx: &Context, x: Var, upper: bool) -> (Branch, i64) {
    (if upper { Branch::Above } else { Branch::AtMost }, (cx.min(x) + cx.max(x)) >> 1)
}

fn regret(cx: &Context, x: Var) -> u64 {
    cx.interval_after(x, cx.min(x) + 1).map_or(0, |(second, _)| second.abs_diff(cx.min(x)))
}

fn middle(cx: &Context, x: Var) -> i64 {
    let (min, max) = cx.bounds(x);
    let mean = (min + max) >> 1;
    let below = cx.interval_before(x, mean).map_or(min, |run| run.1);
    let above = cx.interval_after(x, mean + 1).map_or(max, |run| run.0);
    if below + above >= min + max { below } else { above }
}

fn nth(cx: &Context, x: Var, mut skipped: u64) -> i64 {
    for (min, max) in cx.intervals(x) {
        if skipped <= max.abs_diff(min) {
            return min + skipped as i64;
        }
        skipped -= max.abs_diff(min) + 1;
    }
    cx.max(x)
}
