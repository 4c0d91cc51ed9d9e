//! The simplex method beside that of HiGHS, on the relaxations of MPS files:
//! `cargo bench --bench simplex -- afiro.mps air05.mps`.
//!
//! It needs PyPI's `highspy`, and Linux for the processor time. It fails if an optimum differs.

mod mps;
#[allow(dead_code, unused_imports, reason = "only solving is measured")]
#[path = "../../src/simplex/mod.rs"]
mod simplex;
#[path = "../support/mod.rs"]
mod support;

use std::process::Command;

use simplex::Status;
use support::{Outcome, arguments, run, source};

/// Solves are repeated for this many seconds, which is many ticks of the scheduler's clock.
const SECONDS: f64 = 0.3;

struct Measurement {
    optimum: f64,
    pivots: u64,
    seconds: f64,
}

fn processor_seconds() -> Outcome<f64> {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(statistics.split(' ').next().unwrap_or_default().parse::<f64>()? / 1e9)
}

/// The time includes loading the rows. With the measurement comes the work.
fn ours(program: &mps::Program) -> Outcome<(Measurement, u64)> {
    let (start, mut solves) = (processor_seconds()?, 0.0);
    loop {
        let mut simplex = program.load();
        let is_solved = simplex.solve(f64::INFINITY, u64::MAX) == Status::Optimal;
        let seconds = processor_seconds()? - start;
        solves += 1.0;
        if seconds > SECONDS {
            let optimum = if is_solved { simplex.objective() } else { f64::NAN };
            let (pivots, seconds) = (simplex.pivots, seconds / solves);
            return Ok((Measurement { optimum, pivots, seconds }, simplex.work));
        }
    }
}

fn highs(path: &str, presolve: &str) -> Outcome<Measurement> {
    let script = source("benches/simplex/highs.py");
    let output = run(Command::new("python3").arg(script).args([path, presolve]))?.stdout;
    let [optimum, pivots, seconds] = output.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(format!("HiGHS printed {output:?}").into());
    };
    Ok(Measurement {
        optimum: optimum.parse()?,
        pivots: pivots.parse()?,
        seconds: seconds.parse()?,
    })
}

fn main() -> Outcome<()> {
    let (paths, mut logarithms, mut differing) = (arguments(), [0.0; 2], Vec::new());
    if paths.is_empty() {
        println!("Name some MPS files: cargo bench --bench simplex -- afiro.mps");
        return Ok(());
    }
    println!(
        "| file | optimum | ns per work | pivots | ms | HiGHS: pivots | ms | without presolve: pivots | ms |"
    );
    println!("|---|{}", "--:|".repeat(8));
    for path in &paths {
        let program = mps::parse(&std::fs::read_to_string(path)?);
        let (own, work) = ours(&program.ok_or_else(|| format!("{path} is not an MPS file"))?)?;
        let peers = [highs(path, "on")?, highs(path, "off")?];
        print!("| {path} | {:.9e} | {:.2} |", own.optimum, 1e9 * own.seconds / work as f64);
        for measurement in [&own, &peers[0], &peers[1]] {
            print!(" {} | {:.2} |", measurement.pivots, 1e3 * measurement.seconds);
        }
        println!();
        for (sum, peer) in logarithms.iter_mut().zip(&peers) {
            *sum += (own.seconds / peer.seconds).ln();
        }
        let agrees = |peer: &Measurement| {
            (own.optimum - peer.optimum).abs() <= 1e-7 * (1.0 + peer.optimum.abs())
        };
        differing.extend((!peers.iter().any(agrees)).then_some(path));
    }
    let [with, without] = logarithms.map(|sum| (sum / paths.len() as f64).exp());
    println!(
        "\nOur time over HiGHS's in the geometric mean: {with:.2}, and {without:.2} without its presolve."
    );
    if differing.is_empty() { Ok(()) } else { Err(format!("optima differ: {differing:?}").into()) }
}
