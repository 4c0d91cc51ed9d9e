//! An instance, and its usual format. The first line has the numbers of jobs and machines. Then each
//! job has a line: its number of steps, and for each step its number of machines and a pair of a
//! machine, from 1, and a duration for each.

use crate::fields::{Fields, rows};

/// The machines that can do a step, from 0, each with how long it takes there.
pub type Step = Vec<(usize, i64)>;

#[derive(Debug, PartialEq, Eq)]
pub struct Shop {
    pub machines: usize,
    pub jobs: Vec<Vec<Step>>,
}

const MOST: usize = 100_000;

pub fn parse(text: &str) -> Result<Shop, String> {
    let mut rows = rows(text).skip_while(|row| !row.is_numeric());
    // The header may end with the mean number of machines for a step, which is of no use.
    let mut header = rows.next().ok_or("there is no instance in it")?;
    let count = header.index("the number of jobs", 0..=MOST)?;
    let machines = header.index("the number of machines", 1..=MOST)?;
    let jobs = rows.map(|row| job(row, machines)).collect::<Result<Vec<_>, _>>()?;
    if jobs.len() != count {
        return Err(header.error(format!("it announces {count} jobs, but {} follow", jobs.len())));
    }
    Ok(Shop { machines, jobs })
}

fn job(mut row: Fields, machines: usize) -> Result<Vec<Step>, String> {
    let mut steps = Vec::new();
    for _ in 0..row.index("the number of steps", 0..=MOST)? {
        let mut step = Vec::new();
        for _ in 0..row.index("a number of machines", 1..=machines)? {
            step.push((row.index("a machine", 1..=machines)? - 1, row.amount("a duration")?));
        }
        steps.push(step);
    }
    row.end("the last step").map(|()| steps)
}
