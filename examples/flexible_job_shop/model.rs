//! Each step is a task, with an optional task on each machine that can do it.

use clpfd::prelude::*;
use clpfd::scheduling::{Task, alternative, no_overlap};

use super::shop::Shop;

pub struct Model {
    /// Each way to do each step, in the order of the file: its job, its machine and its task.
    pub options: Vec<(usize, usize, Task)>,
    pub makespan: Var,
}

pub fn post(store: &mut Store, shop: &Shop) -> Result<Model, Error> {
    let mut options = Vec::new();
    let horizon: i64 = shop.jobs.iter().flatten().flatten().map(|option| option.1).sum();
    let makespan = store.var(0..=horizon);
    for (job, steps) in shop.jobs.iter().enumerate() {
        let mut ready = term! { 0 };
        for step in steps {
            let (start, length) = (
                store.var(0..=horizon),
                store.var(Vec::from_iter(step.iter().map(|option| option.1))),
            );
            let first = options.len();
            for &(machine, duration) in step {
                options.push((job, machine, Task::new(start, duration).optional(store.var(0..=1))));
            }
            store.post(alternative(
                Task::new(start, length),
                options[first..].iter().map(|own| own.2),
            ))?;
            store.post(clpfd! { ready #<= start })?;
            ready = term! { start + length };
        }
        store.post(clpfd! { ready #<= makespan })?;
    }
    for machine in 0..shop.machines {
        store.post(no_overlap(options.iter().filter(|own| own.1 == machine).map(|own| own.2)))?;
    }
    Ok(Model { options, makespan })
}
