//! Side rules that forbid a few choices of a good solution. A search that knows only the textbook
//! problem would keep proposing that solution.

use clpfd::prelude::*;

use crate::case::Case;
use crate::shop::{self, Shop};

/// How many choices are forbidden alone, and how many in pairs.
const SINGLES: usize = 2;
const PAIRS: usize = 3;

/// A place in an answer, and a value.
type Choice = (usize, i64);

/// Its `Debug` form is how `cpsat.py` is told of it.
#[derive(Clone, Copy, Debug)]
pub enum SideRule {
    Never(Choice),
    NotBoth(Choice, Choice),
    /// The value at the first place, plus the gap, is at most that at the second.
    Before(usize, i64, usize),
}

indexical! {
    never(X, A) +: X in -{c(A)};

    not_both(X, A, Y, B) +:
        X in if Y in {c(B)} { -{c(A)} } else { inf..sup },
        Y in if X in {c(A)} { -{c(B)} } else { inf..sup };

    before(X, K, Y) +: X in inf..max(Y) - c(K), Y in min(X) + c(K)..sup;
}

impl SideRule {
    pub fn as_constraint(self, vars: &[Var]) -> AnyConstraint {
        match self {
            Self::Never((x, a)) => clpfd! { vars[x] #!= a }.boxed(),
            Self::NotBoth((x, a), (y, b)) => clpfd! { vars[x] #!= a || vars[y] #!= b }.boxed(),
            Self::Before(x, gap, y) => clpfd! { vars[x] + gap #<= vars[y] }.boxed(),
        }
    }

    pub fn as_indexical(self, vars: &[Var]) -> AnyConstraint {
        match self {
            Self::Never((x, a)) => never(vars[x], a),
            Self::NotBoth((x, a), (y, b)) => not_both(vars[x], a, vars[y], b),
            Self::Before(x, gap, y) => before(vars[x], gap, vars[y]),
        }
    }

    pub fn holds(self, values: &[i64]) -> bool {
        match self {
            Self::Never((x, a)) => values[x] != a,
            Self::NotBoth((x, a), (y, b)) => values[x] != a || values[y] != b,
            Self::Before(x, gap, y) => values[x] + gap <= values[y],
        }
    }
}

/// Some rules that a good answer breaks.
pub fn against(case: &Case, good: &[i64]) -> Result<Vec<SideRule>, String> {
    let choices = good.iter().copied().enumerate();
    Ok(match case {
        Case::JobShop(own) => reversals(handovers(&shop::as_flexible(own), good)?),
        Case::FlexibleShop(own) => reversals(handovers(own, good)?),
        Case::Project(project) => {
            let jobs =
                Vec::from_iter(project.jobs.iter().enumerate().filter(|job| job.1.duration > 0));
            let pairs =
                jobs.iter().flat_map(|&first| jobs.iter().map(move |&second| (first, second)));
            let tight = pairs.filter(|&((a, job), (b, _))| {
                good[a] + job.duration == good[b] && !job.successors.contains(&b)
            });
            reversals(Vec::from_iter(tight.map(|((a, _), (b, job))| {
                (good[a], good[b] + job.duration, SideRule::Before(b, job.duration, a))
            })))
        }
        Case::Tour(_) => {
            // The tour must not escape the rules by turning round.
            let arcs = Vec::from_iter(choices);
            let turned = Vec::from_iter(arcs.iter().map(|&(from, to)| (to as usize, from as i64)));
            [forbid(&arcs), forbid(&turned)].concat()
        }
        Case::Routing(instance) => {
            let visits = instance.places.len() - 1;
            // Windows can leave a shipment no other way than the direct one.
            let is_direct = |&(from, to): &Choice| {
                instance.shipments.iter().any(|own| (own.0, own.1) == (from + 1, to as usize + 1))
            };
            let arcs =
                choices.take(visits).filter(|arc| (arc.1 as usize) < visits && !is_direct(arc));
            forbid(&Vec::from_iter(arcs))
        }
        Case::Roster(_) => forbid(&Vec::from_iter(choices.filter(|choice| choice.1 == 1))),
    })
}

/// Up to `count` items, evenly spread.
fn spread<T: Copy>(items: &[T], count: usize) -> Vec<T> {
    let step = (items.len() / count).max(1);
    items.iter().copied().skip(step / 2).step_by(step).take(count).collect()
}

fn forbid(choices: &[Choice]) -> Vec<SideRule> {
    let chosen = spread(choices, SINGLES + 2 * PAIRS);
    let (singles, pairs) = chosen.split_at(SINGLES.min(chosen.len()));
    let pairs = pairs.chunks_exact(2).map(|pair| SideRule::NotBoth(pair[0], pair[1]));
    singles.iter().copied().map(SideRule::Never).chain(pairs).collect()
}

/// Two tasks of which the second starts as the first ends: when they begin and end, and the rule
/// that swaps them.
type Handover = (i64, i64, SideRule);

fn handovers(shop: &Shop, good: &[i64]) -> Result<Vec<Handover>, String> {
    let mut operations = shop::operations(shop, good)?;
    operations.sort_by_key(|own| (own.machine, own.start));
    let pairs = operations.iter().zip(operations.iter().skip(1));
    let tight = pairs.filter(|(a, b)| a.machine == b.machine && a.job != b.job && a.end == b.start);
    Ok(tight
        .map(|(a, b)| (a.start, b.end, SideRule::Before(b.place, b.longest, a.place)))
        .collect())
}

/// Swaps that do not overlap in time cannot close a cycle of precedences.
fn reversals(mut handovers: Vec<Handover>) -> Vec<SideRule> {
    handovers.sort_by_key(|own| own.0);
    handovers.dedup_by(|later, kept| later.0 < kept.1);
    spread(&handovers, SINGLES + PAIRS).into_iter().map(|own| own.2).collect()
}
