//! Checks a schedule without the solver.

use super::psplib::Project;

/// The makespan, or the rule that these starts break.
pub fn makespan(Project { capacities, jobs }: &Project, starts: &[i64]) -> Result<i64, String> {
    let end = |job: usize| starts[job] + jobs[job].duration;
    for (job, &start) in starts.iter().enumerate() {
        if start < 0 || jobs[job].successors.iter().any(|&later| starts[later] < end(job)) {
            return Err(format!(
                "job {} starts before 0, or ends after a successor starts",
                job + 1
            ));
        }
        // A load can rise only where a job starts.
        let running = (0..jobs.len()).filter(|&other| (starts[other]..end(other)).contains(&start));
        for (resource, &capacity) in capacities.iter().enumerate() {
            if running.clone().map(|other| jobs[other].demands[resource]).sum::<i64>() > capacity {
                return Err(format!("resource {} is overloaded at {start}", resource + 1));
            }
        }
    }
    Ok((0..jobs.len()).map(end).fold(0, i64::max))
}
