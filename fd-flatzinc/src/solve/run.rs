//! One search, from its start to its status.

use std::fmt::Display;
use std::time::{Duration, Instant};

use clpfd::prelude::*;

use super::format::Template;
use super::strategy::{Objective, Strategy};
use super::{Printer, Status};
use crate::build::Instance;
use crate::console::log;
use crate::options::Options;
use crate::problem::{Problem, Result};
use crate::program::Program;

const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

/// Takes the solutions as they come, and stops the search when it has enough.
struct Collector<'a> {
    template: Template,
    printer: Printer,
    cancel: &'a Cancel,
    wanted: u64,
    prints_each: bool,
    found: u64,
    objective: Option<Var>,
    best: Option<i64>,
    /// The latest solution, unless it has been printed.
    pending: String,
}

impl Collector<'_> {
    fn take(&mut self, solution: &Solution) {
        // A search takes a moment to stop.
        if self.found == self.wanted {
            return;
        }
        self.found += 1;
        self.best = self.objective.map(|objective| solution[objective]);
        self.pending.clear();
        self.template.fill(solution, &mut self.pending);
        if self.prints_each {
            self.flush();
        }
        if self.found == self.wanted || self.printer.has_failed() {
            self.cancel.cancel();
        }
    }

    fn flush(&mut self) {
        self.printer.print(&self.pending);
        self.pending.clear();
    }
}

/// Searches and prints. `start` is when the process began.
pub fn solve(
    program: &Program,
    instance: &mut Instance,
    options: &Options,
    cancel: &Cancel,
    start: Instant,
) -> Result<()> {
    let strategy = Strategy::new(program, instance, options.free_search)?;
    let wanted = options.wanted_solutions(strategy.objective.is_some());
    let mut collector = Collector {
        template: Template::new(&program.outputs, instance),
        printer: Printer::default(),
        cancel,
        wanted,
        prints_each: strategy.objective.is_none() || options.prints_each_improvement(),
        found: 0,
        objective: strategy.objective.map(|objective| objective.var),
        best: None,
        pending: String::new(),
    };
    let init_time = start.elapsed();
    let mut search = (strategy.labeling(&mut instance.store))
        .seed(options.random_seed as u64)
        .threads(options.parallel.into())
        .cancel_by(cancel)
        .on_solution(|solution| collector.take(solution));
    if options.verbose {
        search = search.on_progress(PROGRESS_PERIOD, |report| log(report));
    }
    let outcome = match strategy.objective {
        None if wanted == 1 => search.first().map(|first| first.is_none()),
        None => search.count().map(|_| true),
        Some(Objective { var, is_maximized }) => {
            let best = if is_maximized { search.maximize(var) } else { search.minimize(var) };
            best.map(|best| best.is_none_or(|best| best.proven))
        }
    };
    collector.flush();
    let Collector { mut printer, found, best, .. } = collector;
    let is_exhausted = match outcome {
        Ok(is_exhausted) => is_exhausted && found < wanted,
        Err(Error::Limit) => false,
        Err(error) => return Err(Problem::new(format!("the search cannot go on: {error}"))),
    };
    printer.status(match (found, is_exhausted) {
        (0, true) => Status::Unsatisfiable,
        (0, false) => Status::Unknown,
        (_, true) => Status::Complete,
        (_, false) => Status::Satisfied,
    });
    let stats = instance.store.stats();
    if options.verbose {
        log(format_args!("searched {stats}"));
    }
    if options.statistics {
        let seconds = |time: Duration| format!("{:.6}", time.as_secs_f64());
        let (solve_time, init_time) = (seconds(start.elapsed() - init_time), seconds(init_time));
        let variables = instance.store.context().vars().len();
        let mut statistics: Vec<(&str, &dyn Display)> = vec![
            ("initTime", &init_time),
            ("solveTime", &solve_time),
            ("solutions", &found),
            ("variables", &variables),
            ("propagations", &stats.propagations),
            ("nodes", &stats.nodes),
            ("failures", &stats.failures),
            ("restarts", &stats.restarts),
        ];
        statistics.extend(best.as_ref().map(|best| ("objective", best as &dyn Display)));
        printer.statistics(&statistics);
    }
    printer.finish()
}
