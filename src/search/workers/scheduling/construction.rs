//! A first schedule, by a priority rule. Time moves forward, and of the activities that could start
//! soonest, the one with the most work after it goes first (Giffler and Thompson, 1960). It takes
//! the mode in which it ends soonest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fd_runtime::Error;

use super::project::Project;
use super::serial::{Generator, Schedule};
use crate::search::job::Job;

pub(super) fn construct(
    project: &Project,
    generator: &mut Generator,
    job: Job,
) -> Result<Schedule, Error> {
    let (activities, count) = (&project.activities, project.activities.len());
    let mut tails = vec![0; count];
    for &activity in project.order.iter().rev() {
        let length = activities[activity].modes.iter().map(|mode| mode.length).min().unwrap_or(0);
        tails[activity] = activities[activity]
            .successors
            .iter()
            .map(|arc| arc.distance(length) + tails[arc.other])
            .fold(length, i64::max);
    }
    let mut schedule = Schedule { starts: vec![0; count], modes: vec![0; count], makespan: 0 };
    let mut waiting = Vec::from_iter(activities.iter().map(|own| own.predecessors.len()));
    let entry = |start: i64, activity: usize| (Reverse(start), tails[activity], activity);
    let mut ready = BinaryHeap::from_iter(
        (0..count).filter(|&own| waiting[own] == 0).map(|own| entry(activities[own].release, own)),
    );
    generator.clear();
    // An activity that has been put back too often is placed as it is, or many on one resource
    // would take quadratic time.
    let mut patience = 64 * count;
    while let Some((Reverse(hoped), _, activity)) = ready.pop() {
        job.poll()?;
        let (modes, release) =
            (&activities[activity].modes, Generator::release(project, &schedule, activity));
        let fits = modes
            .iter()
            .enumerate()
            .map(|(number, mode)| (generator.first_fit(project, mode, release), number));
        let (start, mode) = fits
            .min_by_key(|&(start, number)| start + modes[number].length)
            .expect("there is a mode");
        if start > hoped && patience > 0 {
            patience -= 1;
            ready.push(entry(start, activity));
            continue;
        }
        generator.reserve(&modes[mode], start);
        (schedule.starts[activity], schedule.modes[activity]) = (start, mode);
        for arc in &activities[activity].successors {
            waiting[arc.other] -= 1;
            ready.extend(
                (waiting[arc.other] == 0)
                    .then(|| entry(Generator::release(project, &schedule, arc.other), arc.other)),
            );
        }
    }
    schedule.measure(project);
    Ok(schedule)
}
