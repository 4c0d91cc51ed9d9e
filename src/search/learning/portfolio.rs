//! The automatic search on several threads. Each has a seed and a mix of rounds of its own.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fd_runtime::{Error, Kernel};
use rayon::prelude::*;

use super::Worker;
use crate::search::Solution;
use crate::search::job::{Job, thread_pool};
use crate::search::scratch::Scratch;

type Found = Result<Vec<Solution>, Error>;

/// Runs `search` on each thread, with a clone of the kernel and a worker. The first to end decides.
pub(in crate::search) fn race(
    kernel: &Kernel,
    Job { strategy, monitor, .. }: Job,
    search: impl Fn(&mut Kernel, Job, Worker) -> Found + Sync,
) -> Found {
    let is_decided = Arc::new(AtomicBool::new(false));
    let run = |(worker, mut kernel): (Worker, Scratch<Kernel>)| {
        let job =
            Job { strategy, monitor, is_superseded: &|| is_decided.load(Relaxed), store: None };
        let flag = is_decided.clone();
        kernel.set_interrupt(Some(monitor.interrupt(move || flag.load(Relaxed))));
        let found = monitor.stop_all_on_panic(|| search(&mut kernel, job, worker));
        (!is_decided.swap(true, Relaxed), found)
    };
    let team = Worker::team(strategy.seed, strategy.threads).into_iter();
    let kernels: Vec<_> =
        team.map(|worker| Ok((worker, Scratch::copy_of(kernel)?))).collect::<Result<_, Error>>()?;
    let results: Vec<_> = thread_pool(strategy.threads)?
        .install(|| kernels.into_par_iter().with_max_len(1).map(run).collect());
    // A limit that stops one thread must not lose the answer that another found meanwhile.
    let best = results.into_iter().max_by_key(|(is_first, found)| (found.is_ok(), *is_first));
    best.map_or(Ok(Vec::new()), |(_, found)| found)
}
