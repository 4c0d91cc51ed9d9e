//! Proofs of the least makespan by `solve()`, beside CP-SAT on one worker:
//! `cargo bench --bench shops -- ft10.txt mk01.fjs`.
//!
//! A file that ends in `.fjs` is a flexible job shop, and any other a job shop. It needs PyPI's `ortools`.

// It shares these with the benchmark `industry`, which uses all of them.
#![allow(dead_code)]

#[path = "../examples/support/fields.rs"]
mod fields;
#[path = "industry/run.rs"]
mod run;
#[path = "industry/shop.rs"]
mod shop;
mod support;
#[path = "../examples/support/text.rs"]
mod text;

use std::path::Path;
use std::time::{Duration, Instant};

use clpfd::Store;
use run::{Budget, Run};
use shop::{Shop, fixed, flexible};
use support::{Outcome, arguments, median};

const SEEDS: u64 = 5;
const SECONDS: f64 = 120.0;

fn read(path: &Path) -> Result<Shop, String> {
    match path.extension().is_some_and(|extension| extension == "fjs") {
        true => text::read(path, flexible::shop::parse),
        false => text::read(path, fixed::shop::parse).map(|shop| shop::as_flexible(&shop)),
    }
}

fn main() -> Outcome<()> {
    if arguments().is_empty() {
        println!("give the paths of some job shops: cargo bench --bench shops -- FILE...");
    }
    for path in arguments() {
        let (shop, mut ours, mut theirs, mut optimum) =
            (read(Path::new(&path))?, Vec::new(), Vec::new(), 0);
        for seed in 0..SEEDS {
            let (start, mut store) = (Instant::now(), Store::new());
            let makespan = flexible::model::post(&mut store, &shop)?.makespan;
            let best = store
                .solve()
                .seed(seed)
                .time_limit(Duration::from_secs_f64(SECONDS))
                .minimize(makespan)?;
            optimum = best.filter(|best| best.proven).ok_or("clpfd did not finish")?.objective;
            ours.push(start.elapsed().as_secs_f64());
            let budget = Budget { seconds: SECONDS, threads: 1, seed };
            let peer = Run::of_cp_sat("shop", &shop::as_data(&shop), "[]", budget, false)?;
            if (peer.cost(), peer.bound) != (Some(optimum), Some(optimum)) {
                return Err(format!("we prove {optimum}, and CP-SAT does not").into());
            }
            theirs.push(peer.search_seconds);
        }
        let (ours, theirs) = (median(ours), median(theirs));
        println!(
            "{path}: {optimum} in {ours:.3} s; CP-SAT {theirs:.3} s, which is {:.2} times that",
            theirs / ours
        );
    }
    Ok(())
}
