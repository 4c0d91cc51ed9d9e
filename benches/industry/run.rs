//! One run of a solver. It has a process of its own, so that its memory can be measured, and
//! reports in lines of text.

use std::process::Command;

use crate::support::{self, Outcome, scratch, source};

#[derive(Clone, Copy)]
pub struct Budget {
    pub seconds: f64,
    pub threads: usize,
    pub seed: u64,
}

#[derive(Default)]
pub struct Run {
    /// When each better solution came, counted from the start of modelling, and its objective.
    pub solutions: Vec<(f64, i64)>,
    /// The best answer.
    pub values: Vec<i64>,
    pub bound: Option<i64>,
    /// How long CP-SAT took once its model was built.
    pub search_seconds: f64,
    pub peak_bytes: Option<u64>,
}

impl Run {
    pub fn of(command: &mut Command) -> Outcome<Self> {
        let mut run = Self::default();
        for line in support::run(command)?.stdout.lines() {
            match Vec::from_iter(line.split_whitespace())[..] {
                ["solution", seconds, cost] => {
                    run.solutions.push((seconds.parse()?, cost.parse()?))
                }
                ["values", ref values @ ..] => {
                    run.values = values.iter().map(|own| own.parse()).collect::<Result<_, _>>()?
                }
                ["bound", bound] => run.bound = Some(bound.parse()?),
                ["searched", seconds] => run.search_seconds = seconds.parse()?,
                ["memory", bytes] => run.peak_bytes = Some(bytes.parse()?),
                [] => {}
                _ => return Err(format!("{command:?} printed {line:?}").into()),
            }
        }
        Ok(run)
    }

    /// The data and the rules are Python literals. If `interleaves`, one thread takes turns at all
    /// of CP-SAT's strategies.
    pub fn of_cp_sat(
        model: &str,
        data: &str,
        rules: &str,
        budget: Budget,
        interleaves: bool,
    ) -> Outcome<Self> {
        let Budget { seconds, threads, seed } = budget;
        let file = scratch("industry")?.join(format!("job-{}.txt", std::process::id()));
        let settings = format!("{:?}", (model, seconds, threads, seed, u8::from(interleaves)));
        std::fs::write(&file, [&settings, data, rules].join("\n"))?;
        let run =
            Self::of(Command::new("python3").arg(source("benches/industry/cpsat.py")).arg(&file));
        std::fs::remove_file(file)?;
        run
    }

    pub fn cost(&self) -> Option<i64> {
        self.cost_at(f64::INFINITY)
    }

    /// The best objective up to a time.
    pub fn cost_at(&self, seconds: f64) -> Option<i64> {
        self.solutions.iter().filter(|own| own.0 <= seconds).map(|own| own.1).min()
    }
}
