//! A project, and the single-mode format of PSPLIB (`.sm`), by Kolisch and Sprecher.

use crate::fields::{Fields, rows};

#[derive(Debug, PartialEq, Eq)]
pub struct Job {
    pub duration: i64,
    /// By resource.
    pub demands: Vec<i64>,
    /// The jobs, from 0, that must wait for its end.
    pub successors: Vec<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Project {
    pub capacities: Vec<i64>,
    pub jobs: Vec<Job>,
}

/// The line of a section's title, and its rows of numbers. A section ends at a row of stars.
fn section<'t>(text: &'t str, title: &str) -> Result<(Fields<'t>, Vec<Fields<'t>>), String> {
    let letters = |text: &str| text.replace(|c: char| !c.is_alphanumeric(), "").to_uppercase();
    let is_title = |row: &Fields| letters(&row.rest.as_slice().concat()) == letters(title);
    let mut rows = rows(text).skip_while(|row| !is_title(row));
    let heading = rows.next().ok_or(format!("it has no section `{title}:`"))?;
    let body = rows.take_while(|row| !row.rest.as_slice()[0].starts_with('*'));
    Ok((heading, body.skip_while(|row| !row.is_numeric()).collect()))
}

pub fn parse(text: &str) -> Result<Project, String> {
    for mut row in rows(text).filter(|row| row.rest.as_slice().contains(&"nonrenewable")) {
        if row.rest.any(|field| field.parse().is_ok_and(|count: u32| count > 0)) {
            return Err(row.error(
                "it has resources that are not renewable, which only multi-mode projects need",
            ));
        }
    }
    let (_, relations) = section(text, "PRECEDENCE RELATIONS")?;
    let (heading, requests) = section(text, "REQUESTS/DURATIONS")?;
    let (last_heading, mut availabilities) = section(text, "RESOURCEAVAILABILITIES")?;
    let [row] = &mut availabilities[..] else {
        return Err(last_heading.error("expected one line of capacities in this section"));
    };
    let capacities =
        (0..row.rest.len()).map(|_| row.amount("a capacity")).collect::<Result<Vec<_>, _>>()?;
    let (count, listed, mut jobs) = (relations.len(), requests.len(), Vec::new());
    for (number, (mut relation, mut request)) in (1..).zip(relations.into_iter().zip(requests)) {
        for row in [&mut relation, &mut request] {
            row.index("the number of the job", number..=number)?;
            row.index("the mode or the number of modes", 1..=1)?;
        }
        let mut job = Job {
            duration: request.amount("a duration")?,
            demands: Vec::new(),
            successors: Vec::new(),
        };
        for (resource, &capacity) in (1..).zip(&capacities) {
            job.demands
                .push(request.whole(&format!("the demand for resource {resource}"), 0..=capacity)?);
        }
        request.end("the last demand")?;
        for _ in 0..relation.index("the number of successors", 0..=count)? {
            job.successors.push(relation.index("a successor", 1..=count)? - 1);
        }
        relation.end("the last successor")?;
        jobs.push(job);
    }
    if count != listed || count == 0 {
        return Err(
            heading.error(format!("{listed} jobs have durations, and {count} have precedences"))
        );
    }
    Ok(Project { capacities, jobs })
}
