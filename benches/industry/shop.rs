//! Job shops and flexible shops. An answer has two values for each way to do each step: the start
//! of the step, and 1 if it is done that way.

#[path = "../../examples/job_shop"]
pub mod fixed {
    pub mod model;
    pub mod shop;
}

#[path = "../../examples/flexible_job_shop"]
pub mod flexible {
    pub mod model;
    pub mod shop;
}

pub use flexible::shop::Shop;

pub fn as_flexible(shop: &fixed::shop::Shop) -> Shop {
    let job = |steps: &[fixed::shop::Step]| {
        steps.iter().map(|step| vec![(step.machine, step.duration)]).collect()
    };
    Shop {
        machines: shop.machines,
        jobs: shop.steps.chunk_by(|a, b| a.job == b.job).map(job).collect(),
    }
}

/// The shop as a Python literal.
pub fn as_data(shop: &Shop) -> String {
    format!("{:?}", shop.jobs)
}

/// A step as it is done.
pub struct Operation {
    pub job: usize,
    pub machine: usize,
    pub start: i64,
    pub end: i64,
    /// The place of its start in the answer.
    pub place: usize,
    /// Its duration on the machine that is slowest at it.
    pub longest: i64,
}

pub fn operations(shop: &Shop, values: &[i64]) -> Result<Vec<Operation>, String> {
    let (mut operations, mut first) = (Vec::new(), 0);
    for (job, step) in shop
        .jobs
        .iter()
        .enumerate()
        .flat_map(|(job, steps)| steps.iter().map(move |step| (job, step)))
    {
        let mut chosen = step.iter().zip((first..).step_by(2)).filter(|own| values[own.1 + 1] == 1);
        let (Some((&(machine, duration), place)), None) = (chosen.next(), chosen.next()) else {
            return Err(format!("a step of job {} is not on exactly one machine", job + 1));
        };
        let (start, longest) = (values[place], step.iter().map(|own| own.1).fold(0, i64::max));
        operations.push(Operation { job, machine, start, end: start + duration, place, longest });
        first += 2 * step.len();
    }
    Ok(operations)
}

/// The makespan of an answer, or the rule that it breaks.
pub fn makespan(shop: &Shop, values: &[i64]) -> Result<i64, String> {
    let mut operations = operations(shop, values)?;
    if operations.iter().any(|own| own.start < 0)
        || !operations.is_sorted_by(|a, b| a.job != b.job || a.end <= b.start)
    {
        return Err("a step starts before 0, or before the one before it ends".to_owned());
    }
    let makespan = operations.iter().map(|own| own.end).fold(0, i64::max);
    operations.retain(|own| own.start < own.end);
    operations.sort_by_key(|own| (own.machine, own.start));
    match operations.is_sorted_by(|a, b| a.machine != b.machine || a.end <= b.start) {
        true => Ok(makespan),
        false => Err("two steps overlap on a machine".to_owned()),
    }
}
