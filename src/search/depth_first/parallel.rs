//! Search on several threads, each with a clone of the store.
//!
//! The top of the tree is cut into many small subtrees, which the threads take from left to right.
//! A search that restarts has no one tree: there each thread runs all of it with its own seed.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use fd_runtime::{Error, Kernel};
use rayon::prelude::*;

use super::Rounds;
use super::cut::{Path, cut, cut_part, follow};
use crate::search::Solution;
use crate::search::job::{Goal, Job, thread_pool};
use crate::search::scratch::Scratch;
use crate::support::sort::Sort;

/// There are so many subtrees that the last one to finish is a small part of the whole.
const SUBTREES_PER_THREAD: usize = 256;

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
    let restarts = restarts && strategy.part.is_none();
    let paths = match strategy.part {
        Some(part) => cut_part(kernel, job, part)?,
        None if restarts => Vec::new(),
        None => cut(kernel, job, SUBTREES_PER_THREAD * strategy.threads)?,
    };
    let parts = if restarts { strategy.threads } else { paths.len() };
    // `needed` falls when a part settles the answer for those after it; with restarts, for all.
    let (next, needed) = (AtomicUsize::new(0), AtomicUsize::new(parts));

    let work = |mut kernel: Scratch<Kernel>| {
        let mut results = Vec::new();
        loop {
            let part = next.fetch_add(1, Relaxed);
            let is_superseded = || part >= needed.load(Relaxed);
            if is_superseded() {
                return results;
            }
            let job = Job { strategy, monitor, is_superseded: &is_superseded, recorder: None };
            let found =
                monitor.stop_all_on_panic(|| run(goal, &mut kernel, job, part, paths.get(part)));
            if found.as_ref().err() == Some(&Error::Limit) && is_superseded() {
                continue;
            }
            if restarts || found.as_ref().map_or(true, |found| settles(goal, found)) {
                needed.fetch_min(if restarts { 0 } else { part }, Relaxed);
            }
            results.push((part, found));
        }
    };
    let kernels: Vec<_> =
        (0..strategy.threads).map(|_| Scratch::copy_of(kernel)).collect::<Result<_, _>>()?;
    let mut results: Vec<(usize, Found)> = thread_pool(strategy.threads)?
        .install(|| kernels.into_par_iter().with_max_len(1).flat_map_iter(work).collect());

    // A limit to the left of a solution must not lose it, so errors count only if none was found.
    results.stable_sort_by_key(|(part, found)| {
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
    let mut rounds = Rounds::new(kernel, job, job.strategy.seed.wrapping_add(part as u64));
    if let Some(path) = path {
        follow(&mut rounds, kernel, job, path)?;
    }
    let found = rounds.search(goal, kernel, job);
    rounds.rewind(kernel)?;
    found
}
