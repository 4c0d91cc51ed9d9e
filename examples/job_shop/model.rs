//! The steps of a job are chained, and those on one machine do not overlap.

use clpfd::prelude::*;

use super::shop::Shop;

/// The start of each step, and the makespan.
pub fn post(store: &mut Store, Shop { machines, steps }: &Shop) -> Result<(Vec<Var>, Var), Error> {
    let horizon: i64 = steps.iter().map(|step| step.duration).sum();
    let (starts, end) = (store.vars(steps.len(), 0..=horizon), store.var(0..=horizon));
    for (i, step) in steps.iter().enumerate() {
        let is_last = steps.get(i + 1).is_none_or(|next| next.job != step.job);
        let next = if is_last { end } else { starts[i + 1] };
        store.post(clpfd! { starts[i] + step.duration #<= next })?;
    }
    for machine in 0..*machines {
        let own = (0..steps.len()).filter(|&i| steps[i].machine == machine);
        store.post(disjunctive(own.clone().map(|i| starts[i]), own.map(|i| steps[i].duration)))?;
    }
    Ok((starts, end))
}
