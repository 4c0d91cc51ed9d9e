//! A service that plans a shop again when a machine fails.
//!
//! A worker thread owns the store. It streams each better plan to the main thread, which cancels the
//! search once it has waited long enough.

mod shop;

use std::error::Error;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use clap::Parser;
use clpfd::prelude::{Best, Cancel};
use shop::{Failure, Model, Shop};

/// Plans a random job shop, and plans it again, near the old plan, after a machine has failed.
#[derive(Parser)]
struct Options {
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..))]
    jobs: u16,
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    machines: u16,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How long each search may take.
    #[arg(long, default_value_t = 1000)]
    milliseconds: u64,
    /// Prints the start of each task too.
    #[arg(long)]
    plans: bool,
}

/// A search for the worker: for the first plan, or after a failure. It ends when `updates` is dropped.
struct Request {
    failure: Option<(Failure, Vec<i64>)>,
    cancel: Cancel,
    updates: Sender<Plan>,
}

#[derive(Clone)]
struct Plan {
    starts: Vec<i64>,
    cost: i64,
    bound: i64,
}

fn work(shop: &Shop, requests: Receiver<Request>) -> Result<(), clpfd::Error> {
    let mut model = Model::new(shop)?;
    for Request { failure, cancel, updates } in requests {
        let (cost, old) = match failure {
            Some((failure, old)) => (model.fail(shop, &old, failure)?, old),
            None => (model.makespan.into(), Vec::new()),
        };
        let report = |best: &Best| {
            let plan = Plan {
                starts: best.solution.values(&model.starts),
                cost: best.objective,
                bound: best.bound,
            };
            // If nobody listens any more, the search has been cancelled.
            let _ = updates.send(plan);
        };
        let search = model.store.solve().hints(model.starts.iter().zip(old));
        match search.cancel_by(&cancel).on_improvement(report).minimize(cost) {
            Ok(_) | Err(clpfd::Error::Limit) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// The best plan that the worker has found when its search ends or the time is up.
fn ask(
    worker: &Sender<Request>,
    failure: Option<(Failure, Vec<i64>)>,
    patience: Duration,
) -> Result<Plan, Box<dyn Error>> {
    let (start, cancel, (updates, plans)) = (Instant::now(), Cancel::new(), channel());
    worker.send(Request { failure, cancel: cancel.clone(), updates })?;
    let mut best = None;
    while let Ok(plan) = plans.recv_timeout(patience.saturating_sub(start.elapsed())) {
        println!(
            "  {:>5} ms: cost {}, at least {}",
            start.elapsed().as_millis(),
            plan.cost,
            plan.bound
        );
        best = Some(plan);
    }
    cancel.cancel();
    Ok(best.ok_or("there was no plan in time")?)
}

/// The first plan, and the one after the first machine has been down for a tenth of it.
fn serve(shop: &Shop, patience: Duration) -> Result<[Plan; 2], Box<dyn Error>> {
    let (worker, requests) = channel();
    thread::scope(|scope| {
        let (handle, worker) = (scope.spawn(|| work(shop, requests)), worker);
        let plans = ask(&worker, None, patience).and_then(|old| {
            let failure = Failure { machine: 0, now: old.cost / 5, length: 1 + old.cost / 10 };
            println!("Machine 0 is down from {} for {}.", failure.now, failure.length);
            Ok([old.clone(), ask(&worker, Some((failure, old.starts)), patience)?])
        });
        drop(worker);
        handle.join().map_err(|_| "the worker has panicked")??;
        plans
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let shop = Shop::random(options.jobs.into(), options.machines.into(), options.seed);
    let [old, new] = serve(&shop, Duration::from_millis(options.milliseconds))?;
    let moved = old.starts.iter().zip(&new.starts).filter(|(old, new)| old != new).count();
    println!(
        "The makespan goes from {} to {}, and {moved} of {} tasks move.",
        old.cost,
        shop.makespan(&new.starts),
        shop.tasks.len()
    );
    for (place, (machine, length)) in shop.tasks.iter().enumerate().filter(|_| options.plans) {
        println!("machine {machine} for {length}: {} -> {}", old.starts[place], new.starts[place]);
    }
    Ok(())
}

#[test]
fn the_new_plan_keeps_the_past_and_leaves_the_machine_alone_while_it_is_down() {
    let shop = Shop::random(4, 3, 2);
    let [old, new] = serve(&shop, Duration::from_secs(600)).unwrap();
    let (now, end) = (old.cost / 5, old.cost / 5 + 1 + old.cost / 10);
    for ((&before, &after), &(machine, length)) in
        old.starts.iter().zip(&new.starts).zip(&shop.tasks)
    {
        assert!(if before + length <= now {
            after == before
        } else {
            after >= now || after == before
        });
        assert!(machine != 0 || after + length <= now || after >= end);
    }
    let moved: i64 = old.starts.iter().zip(&new.starts).map(|(a, b)| (a - b).abs()).sum();
    assert!(moved > 0 && new.cost == 10 * shop.makespan(&new.starts) + moved);
}
