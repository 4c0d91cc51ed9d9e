//! An instance, and its usual format: the numbers of jobs and machines, then a line for each job
//! with the machine and the duration of each step.
//!
//! Taillard's own files have a table of the durations under `Times`, and one of the machines, from
//! 1, under `Machines`.

use crate::fields::{Fields, LARGEST, rows};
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
    if rows(text).any(|row| is_heading(&row, "Times")) {
        return parse_tables(text);
    }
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

fn is_heading(row: &Fields, name: &str) -> bool {
    matches!(row.rest.as_slice(), [only] if only.eq_ignore_ascii_case(name))
}

fn parse_tables(text: &str) -> Result<Shop, String> {
    let mut rows = rows(text).skip_while(|row| !row.is_numeric());
    // The header goes on with the seeds of the generator and with bounds, which are of no use.
    let mut header = rows.next().ok_or("there is no instance in it")?;
    let jobs = header.index("the number of jobs", 1..=100_000)?;
    let machines = header.index("the number of machines", 1..=100_000)?;
    let mut table = |name: &str, what: &str, range: (i64, i64)| {
        let short =
            || header.error(format!("it announces {jobs} jobs, but the table `{name}` ends early"));
        let heading = rows.next().ok_or_else(short)?;
        if !is_heading(&heading, name) {
            return Err(heading.error(format!("expected the heading `{name}`")));
        }
        let mut cells = Vec::new();
        for _ in 0..jobs {
            let mut row = rows.next().ok_or_else(short)?;
            for _ in 0..machines {
                cells.push(row.whole(what, range.0..=range.1)?);
            }
            row.end("the last step")?;
        }
        Ok(cells)
    };
    let durations = table("Times", "a duration", (0, LARGEST))?;
    let numbers = table("Machines", "a machine", (1, machines as i64))?;
    if let Some(row) = rows.next() {
        return Err(row.error("more follows the instance: give each a file of its own"));
    }
    let step = |at: usize| Step {
        job: at / machines,
        machine: numbers[at] as usize - 1,
        duration: durations[at],
    };
    Ok(Shop { machines, steps: (0..durations.len()).map(step).collect() })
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
