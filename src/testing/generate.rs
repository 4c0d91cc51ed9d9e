//! Random setups and steps.

use fd_runtime::__private::Relation;

use super::trial::{Setup, Step, holds};
use super::under_test::PostMode;
use crate::support::random::Random;

pub(super) const RELATIONS: [Relation; 4] =
    [Relation::Equal, Relation::NotEqual, Relation::AtLeast, Relation::AtMost];

/// A setup that passes one variable as several arguments. It is `None` if the arguments that were
/// drawn to share a variable have no value in common.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn aliased(mode: PostMode, domains: &[Vec<i64>], random: &mut Random) -> Option<Setup> {
    let second = 1 + random.below(domains.len().checked_sub(1)? as u64) as usize;
    let (mut shared, mut arguments) = (Vec::<Vec<i64>>::new(), Vec::new());
    for (position, domain) in domains.iter().enumerate() {
        if position == second || (position > 0 && random.chance(0.1)) {
            let var = random.below(shared.len() as u64) as usize;
            if shared[var].iter().any(|value| domain.contains(value)) {
                shared[var].retain(|value| domain.contains(value));
                arguments.push(var);
                continue;
            }
        }
        arguments.push(shared.len());
        shared.push(domain.clone());
    }
    Some(Setup::new(mode, shared, arguments)).filter(Setup::is_aliased)
}

/// Steps that make every assignment, and post once `fixed` variables have their values.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn all_assignments(setup: &Setup, fixed: usize, random: &mut Random) -> Vec<Step> {
    let mut order: Vec<usize> = (0..setup.domains.len()).collect();
    for last in 1..order.len() {
        order.swap(last, random.below(last as u64 + 1) as usize);
    }
    // The tree is built from its leaves: each variable repeats the steps so far under each of its
    // values.
    let mut steps = Vec::from_iter((fixed == order.len()).then_some(Step::Post));
    for (depth, &var) in order.iter().enumerate().rev() {
        let below = std::mem::take(&mut steps);
        steps.extend((depth == fixed).then_some(Step::Post));
        for &value in &setup.domains[var] {
            steps.push(Step::Mark);
            steps.push(Step::Narrow { var, relation: Relation::Equal, value, propagate: true });
            steps.extend_from_slice(&below);
            steps.push(Step::Undo);
        }
    }
    steps
}

/// Steps that narrow at random, before posting and after it, and backtrack twice.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn random_walk(setup: &Setup, solutions: &[Vec<i64>], random: &mut Random) -> Vec<Step> {
    let mut steps = Vec::new();
    let vars = setup.domains.len() as u64;
    // Narrowing at random soon fails, so most steps are chosen to keep one solution.
    let mut kept_solution = None;
    for phase in 0..4 {
        if phase != 1 && !solutions.is_empty() {
            kept_solution = Some(&solutions[random.below(solutions.len() as u64) as usize]);
        }
        let length = random.below(if phase == 0 { vars + 1 } else { 3 * vars + 1 });
        steps.extend((phase > 0).then_some(Step::Mark));
        for _ in 0..length {
            let var = random.below(vars) as usize;
            let kept = kept_solution.map(|row| row[var]).filter(|_| random.chance(0.9));
            steps.push(narrowing(var, &setup.domains[var], kept, random));
        }
        steps.push(if phase == 0 { Step::Post } else { Step::Undo });
    }
    steps
}

/// A few steps that narrow at random, and keep a solution if there is one.
pub(super) fn opening(setup: &Setup, solutions: &[Vec<i64>], random: &mut Random) -> Vec<Step> {
    let kept = solutions.get(random.below(solutions.len() as u64) as usize);
    let vars = setup.domains.len() as u64;
    let length = random.below(vars + 1);
    let step = |_| {
        let var = random.below(vars) as usize;
        narrowing(var, &setup.domains[var], kept.map(|row| row[var]), random)
    };
    (0..length).map(step).collect()
}

/// A random step on `var` that does not remove the value `kept`.
fn narrowing(var: usize, domain: &[i64], kept: Option<i64>, random: &mut Random) -> Step {
    loop {
        let relation = random.pick(&RELATIONS);
        let value = random.pick(domain);
        if kept.is_none_or(|kept| holds(kept, relation, value)) {
            return Step::Narrow { var, relation, value, propagate: random.chance(0.8) };
        }
    }
}
