//! An instance, and its usual format: the numbers of jobs and machines, then a line for each job
//! with the machine and the duration of each step.

use crate::text::lines;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub job: usize,
    pub machine: usize,
    pub duration: i64,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Shop {
    pub machines: usize,
    /// Job after job, each in its order.
    pub steps: Vec<Step>,
}

pub fn parse(text: &str) -> Result<Shop, String> {
    // Published instances often begin with a title and a rule.
    let is_title = |line: &str| {
        fields(line).all(|field| field.parse::<i64>().is_err())
            || line.chars().filter(|c| c.is_alphabetic()).count() > 2
    };
    let rows = lines(text)
        .filter(|(_, line)| fields(line).any(|field| !field.trim_matches('+').is_empty()));
    let mut rows = rows.skip_while(|(_, line)| is_title(line));

    let (header, line) = rows.next().ok_or("there is no instance in it")?;
    let [jobs @ 1..=usize::MAX, machines @ 1..=usize::MAX] = numbers(header, line)?[..] else {
        return Err(format!("line {header}: expected the numbers of jobs and machines, as `6 6`"));
    };
    let mut steps = Vec::new();
    for job in 0..jobs {
        let missing = || format!("line {header}: it announces {jobs} jobs, but {job} follow");
        let (number, line) = rows.next().ok_or_else(missing)?;
        let row = numbers(number, line)?;
        if row.len() != 2 * machines {
            let count = row.len();
            return Err(format!(
                "line {number}: expected {machines} pairs of a machine and a duration, found {count} numbers"
            ));
        }
        for &[machine, duration] in row.as_chunks().0 {
            if machine >= machines {
                let last = machines - 1;
                return Err(format!("line {number}: no machine {machine}: they are 0 to {last}"));
            }
            steps.push(Step { job, machine, duration: duration as i64 });
        }
    }
    match rows.next() {
        Some((number, _)) => Err(format!("line {number}: more than the {jobs} jobs announced")),
        None => Ok(Shop { machines, steps }),
    }
}

fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).filter(|field| !field.is_empty())
}

fn numbers(number: usize, line: &str) -> Result<Vec<usize>, String> {
    let read = |field: &str| match field.parse() {
        Ok(value @ 0..=1_000_000_000) => Ok(value),
        _ => Err(format!("line {number}: {field:?} is no whole number from 0 to 10^9")),
    };
    fields(line).map(read).collect()
}
