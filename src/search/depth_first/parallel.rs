//! Search on several threads, each with a clone of the store.
//!
//! The top of the tree is cut into many small subtrees, which the threads take from left to right.
//! A search that restarts has no one tree: there each thread runs all of it with its own seed.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fd_runtime::{Error, Kernel};
use rayon::prelude::*;

use super::Engine;
use crate::search::branching::{Branch, Cursor, Decision};
use crate::search::job::{Goal, Job, thread_pool};
use crate::search::{Choice, Solution};
use crate::support::sort::Sort;

/// There are so many subtrees that the last one to finish is a small part of the whole.
const SUBTREES_PER_THREAD: usize = 256;
const DEEPEST_CUT: usize = 256;
const MOST_BRANCHES: u64 = 4096;

/// The branches from the root to a subtree.
type Path = Vec<(Decision, Option<Choice>)>;

type Found = Result<Vec<Solution>, Error>;

pub(in crate::search) fn search(goal: Goal, kernel: &mut Kernel, job: Job) -> Found {
    let Job { strategy, monitor, .. } = job;
    let restarts = match goal {
        Goal::First => strategy.restarts.is_some(),
        Goal::Best(_) => {
            strategy.restarts.is_some() || strategy.lns.is_some() || strategy.restart_on_solution
        }
        Goal::Count | Goal::All => false,
    };
    let paths = if restarts { Vec::new() } else { cut(kernel, job)? };
    let parts = if restarts { strategy.threads } else { paths.len() };
    // `needed` falls when a part settles the answer for those after it; with restarts, for all.
    let (next, needed) = (AtomicUsize::new(0), AtomicUsize::new(parts));

    let work = |mut kernel: Kernel| {
        let mut results = Vec::new();
        loop {
            let part = next.fetch_add(1, Relaxed);
            let is_superseded = || part >= needed.load(Relaxed);
            if is_superseded() {
                return results;
            }
            let job = Job { strategy, monitor, is_superseded: &is_superseded };
            let found = run(goal, &mut kernel, job, part, paths.get(part));
            if found.as_ref().err() == Some(&Error::Limit) && is_superseded() {
                continue;
            }
            if restarts || found.as_ref().map_or(true, |found| settles(goal, found)) {
                needed.fetch_min(if restarts { 0 } else { part }, Relaxed);
            }
            results.push((part, found));
        }
    };
    let kernels = vec![kernel.clone(); strategy.threads];
    let mut results: Vec<(usize, Found)> = thread_pool(strategy.threads)?
        .install(|| kernels.into_par_iter().with_max_len(1).flat_map_iter(work).collect());

    // A limit to the left of a solution must not lose it, so errors count only if none was found.
    results.arrange_by_key(|(part, found)| {
        (!found.as_ref().is_ok_and(|found| restarts || settles(goal, found)), *part)
    });
    let mut all = Vec::new();
    for (_, found) in results {
        all.extend(found?);
        if restarts || settles(goal, &all) {
            break;
        }
    }
    Ok(all)
}

fn settles(goal: Goal, found: &[Solution]) -> bool {
    matches!(goal, Goal::First) && !found.is_empty()
}

fn run(goal: Goal, kernel: &mut Kernel, job: Job, part: usize, path: Option<&Path>) -> Found {
    let mut engine = Engine::new(kernel, job, job.strategy.seed.wrapping_add(part as u64), None);
    if let Some(path) = path {
        follow(&mut engine, kernel, job, path)?;
    }
    let found = engine.search(goal, kernel, job);
    engine.rewind(kernel)?;
    found
}

/// Opens a round at the end of `path`, and gives the cursor there.
fn follow(
    engine: &mut Engine,
    kernel: &mut Kernel,
    job: Job,
    path: &Path,
) -> Result<Cursor, Error> {
    let cursor = path.last().map_or(Cursor::default(), |(decision, _)| decision.cursor);
    engine.begin(kernel, job, cursor, u64::MAX)?;
    for (decision, choice) in path {
        decision.take(kernel, choice.as_ref());
    }
    Ok(cursor)
}

/// Cuts the tree into subtrees that hold each solution once, from left to right. Those that seem
/// largest are cut first: `x ≠ v` keeps most of its parent's work, and `x = v` little.
fn cut(kernel: &mut Kernel, job: Job) -> Result<Vec<Path>, Error> {
    let mut engine = Engine::new(kernel, job, job.strategy.seed, None);
    // Each path has its estimated share of the tree, or 0 if it is not to be cut.
    let mut paths = vec![(Path::new(), 1.0)];
    let enough = SUBTREES_PER_THREAD * job.strategy.threads;
    for _ in 0..DEEPEST_CUT {
        let largest = paths.iter().map(|path| path.1).fold(0.0, f64::max);
        let mut count = paths.len();
        if largest == 0.0 || count >= enough {
            break;
        }
        for (path, share) in std::mem::take(&mut paths) {
            if 2.0 * share <= largest || count >= enough {
                paths.push((path, share));
                continue;
            }
            let below = branches(&mut engine, kernel, job, &path)?;
            count += below.len().saturating_sub(1);
            paths.extend(below.iter().map(|last| {
                let part = part_of_parent(kernel, &last.0, below.len());
                ([&path[..], std::slice::from_ref(last)].concat(), share * part)
            }));
            if below.is_empty() {
                paths.push((path, 0.0));
            }
        }
    }
    engine.explorer.flush(kernel, job.monitor);
    engine.rewind(kernel)?;
    Ok(paths.into_iter().map(|(path, _)| path).collect())
}

/// The share of its parent's values that one of `siblings` branches keeps. The kernel is at the
/// parent.
fn part_of_parent(kernel: &Kernel, decision: &Decision, siblings: usize) -> f64 {
    match decision.branch {
        Branch::Equal => 1.0 / kernel.size(decision.var) as f64,
        Branch::NotEqual => 1.0 - 1.0 / kernel.size(decision.var) as f64,
        _ => 1.0 / siblings as f64,
    }
}

/// The branches at the end of `path`; none if that node is better left to a thread.
fn branches(
    engine: &mut Engine,
    kernel: &mut Kernel,
    job: Job,
    path: &Path,
) -> Result<Path, Error> {
    let cursor = follow(engine, kernel, job, path)?;
    engine.explorer.flush(kernel, job.monitor);
    job.monitor.check_counts()?;
    let decided = match engine.explorer.propagate(kernel, job) {
        Err(Error::Limit) => return Err(Error::Limit),
        Ok(true) => {
            engine.explorer.brancher.decide(kernel, &job.strategy.phases, cursor).ok().flatten()
        }
        // The thread meets any other error in its turn.
        _ => None,
    };
    let Some((mut decision, choice)) = decided else { return Ok(Path::new()) };
    let completes = job.strategy.phases.is_completion(decision.cursor);
    let each = matches!(decision.branch, Branch::EnumerateUp | Branch::EnumerateDown);
    if completes || each && kernel.size(decision.var) > MOST_BRANCHES {
        return Ok(Path::new());
    }
    engine.explorer.stats.nodes += 1;
    let mut branches = vec![(decision, choice.clone())];
    let mut last = choice.as_ref().is_some_and(|choice| choice.len() <= 1);
    while !last {
        (decision, last) = decision.sibling(kernel, choice.as_ref());
        branches.push((decision, choice.clone()));
    }
    Ok(branches)
}
