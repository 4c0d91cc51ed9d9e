//! The automatic search on several threads. Each has a seed and a mix of rounds of its own.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fd_runtime::{Error, Kernel};
use rayon::prelude::*;

use super::Worker;
use crate::search::Solution;
use crate::search::job::{Job, thread_pool};

type Found = Result<Vec<Solution>, Error>;

/// Runs `search` on each thread, with a clone of the kernel and a worker. The first to end decides.
pub(in crate::search) fn race(
    kernel: &Kernel,
    Job { strategy, monitor, .. }: Job,
    search: impl Fn(&mut Kernel, Job, Worker) -> Found + Sync,
) -> Found {
    let is_decided = AtomicBool::new(false);
    let run = |(worker, mut kernel): (Worker, Kernel)| {
        let job =
            Job { strategy, monitor, is_superseded: &|| is_decided.load(Relaxed), store: None };
        let found = search(&mut kernel, job, worker);
        (!is_decided.swap(true, Relaxed), found)
    };
    let kernels = Vec::from_iter(
        Worker::team(strategy.seed, strategy.threads)
            .into_iter()
            .map(|worker| (worker, kernel.clone())),
    );
    let results: Vec<_> = thread_pool(strategy.threads)?
        .install(|| kernels.into_par_iter().with_max_len(1).map(run).collect());
    // A limit that stops one thread must not lose the answer that another found meanwhile.
    let best = results.into_iter().max_by_key(|(is_first, found)| (found.is_ok(), *is_first));
    best.map_or(Ok(Vec::new()), |(_, found)| found)
}
