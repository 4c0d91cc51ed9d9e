//! Each job comes before its successors, and each resource is a `cumulative`.

use clpfd::prelude::*;

use super::psplib::Project;

/// The start of each job, and the makespan.
pub fn post(
    store: &mut Store,
    Project { capacities, jobs }: &Project,
) -> Result<(Vec<Var>, Var), Error> {
    let durations = Vec::from_iter(jobs.iter().map(|job| job.duration));
    let horizon: i64 = durations.iter().sum();
    let (starts, end) = (store.vars(jobs.len(), 0..=horizon), store.var(0..=horizon));
    for (job, &start) in jobs.iter().zip(&starts) {
        store.post(
            clpfd! { all_of(start + job.duration #<= starts[later] for &later in &job.successors) },
        )?;
        if job.successors.is_empty() {
            store.post(clpfd! { start + job.duration #<= end })?;
        }
    }
    for (resource, &capacity) in capacities.iter().enumerate() {
        let demands = jobs.iter().map(|job| job.demands[resource]);
        store.post(cumulative(&starts, &durations, demands, capacity))?;
    }
    Ok((starts, end))
}
