//! A job shop, a plan for it, and the model that plans again after a machine has failed.

use clpfd::Term;
use clpfd::prelude::*;
use clpfd::scheduling::{Task, no_overlap};

/// What a unit of the makespan costs, beside 1 for each unit by which a task moves.
const PRICE_OF_TIME: i64 = 10;

pub struct Shop {
    pub machines: usize,
    /// The machine and the length of each task, job by job. Each job visits each machine once.
    pub tasks: Vec<(usize, i64)>,
}

/// A machine is down for some time from now on.
#[derive(Clone, Copy)]
pub struct Failure {
    pub machine: usize,
    pub now: i64,
    pub length: i64,
}

impl Shop {
    pub fn random(jobs: usize, machines: usize, mut seed: u64) -> Self {
        let mut below = |limit: usize| {
            seed = seed
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (seed >> 33) as usize % limit
        };
        let mut tasks = Vec::new();
        for _ in 0..jobs {
            let mut left = Vec::from_iter(0..machines);
            while !left.is_empty() {
                tasks.push((left.swap_remove(below(left.len())), 1 + below(99) as i64));
            }
        }
        Self { machines, tasks }
    }

    pub fn makespan(&self, plan: &[i64]) -> i64 {
        plan.iter().zip(&self.tasks).map(|(start, task)| start + task.1).max().unwrap_or(0)
    }
}

pub struct Model {
    pub store: Store,
    pub starts: Vec<Var>,
    pub makespan: Var,
    machines: Vec<Vec<Task>>,
}

impl Model {
    pub fn new(shop: &Shop) -> Result<Self, Error> {
        let (mut store, horizon) =
            (Store::new(), 2 * shop.tasks.iter().map(|task| task.1).sum::<i64>());
        let (starts, makespan) =
            (store.vars(shop.tasks.len(), 0..=horizon), store.var(0..=horizon));
        let mut machines = vec![Vec::new(); shop.machines];
        for (place, &(machine, length)) in shop.tasks.iter().enumerate() {
            let is_last = (place + 1) % shop.machines == 0;
            let next = if is_last { makespan } else { starts[place + 1] };
            store.post(clpfd! { starts[place] + length #<= next })?;
            machines[machine].push(Task::new(starts[place], length));
        }
        machines.iter().try_for_each(|tasks| store.post(no_overlap(tasks)))?;
        Ok(Self { store, starts, makespan, machines })
    }

    /// States a failure, and gives the cost of a new plan. What has begun stays as it is, but for a task
    /// that the failure has cut short.
    pub fn fail(
        &mut self,
        shop: &Shop,
        old: &[i64],
        Failure { machine, now, length }: Failure,
    ) -> Result<Term, Error> {
        for ((&start, &planned), task) in self.starts.iter().zip(old).zip(&shop.tasks) {
            let has_begun = planned < now && (task.0 != machine || planned + task.1 <= now);
            self.store
                .tell(start, if has_begun { planned..=planned } else { now..=clpfd::MAX_VALUE })?;
        }
        // The downtime joins the machine's tasks. Posted again, the resource replaces the earlier one.
        self.machines[machine].push(Task::new(now, length));
        self.store.post(no_overlap(&self.machines[machine]))?;
        let Self { starts, makespan, .. } = &*self;
        Ok(
            term! { PRICE_OF_TIME * makespan + sum(abs(start - planned) for (start, planned) in starts.iter().zip(old)) },
        )
    }
}
