//! One run, from its start to its status.

use std::fmt::Display;
use std::time::{Duration, Instant};

use clpfd::prelude::*;
use clpfd::search::Stats;

use super::Printer;
use super::annotations::Requests;
use super::collector::Collector;
use super::format::Template;
use super::strategy::{Aim, Objective, Strategy};
use crate::build::Instance;
use crate::console::log;
use crate::options::Options;
use crate::problem::{Problem, Result};
use crate::program::{Goal, Program};

const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

/// What a free search gives the model's annotations first. They know the way to a good solution,
/// where dom/wdeg has yet to learn it.
const OPENING_FAILURES: u64 = 5000;

/// Whether a search has tried everything.
type Outcome = std::result::Result<bool, Error>;

struct Run<'a> {
    options: &'a Options,
    aim: Aim,
    collector: Collector,
    stats: Stats,
}

/// Searches and prints. `start` is when the process began.
pub fn solve(
    program: &Program,
    instance: &mut Instance,
    options: &Options,
    cancel: &Cancel,
    start: Instant,
) -> Result<()> {
    let requests = Requests::of(&program.solve.annotations, instance);
    let requests = requests.map_err(|problem| problem.at(program.solve.line))?;
    let optimizes = !matches!(program.solve.goal, Goal::Satisfy);
    let wanted = options.wanted_solutions(optimizes);
    let aim = match program.solve.goal {
        Goal::Satisfy if wanted == 1 => Aim::One,
        Goal::Satisfy => Aim::Several,
        Goal::Minimize(term) => {
            Aim::Best(Objective { var: instance.var(term), is_maximized: false })
        }
        Goal::Maximize(term) => {
            Aim::Best(Objective { var: instance.var(term), is_maximized: true })
        }
    };
    let collector = Collector {
        template: Template::new(&program.outputs, instance),
        printer: Printer::default(),
        cancel: cancel.clone(),
        wanted,
        prints_each: !optimizes || options.prints_each_improvement(),
        found: 0,
        latest: None,
    };
    let mut run = Run { options, aim, collector, stats: Stats::default() };
    let init_time = start.elapsed();
    let outcome = if options.free_search {
        run.search_freely(&requests, program, instance)
    } else {
        let strategy = Strategy::annotated(&requests, program, instance, aim);
        run.search(&strategy, &mut instance.store, None)
    };
    run.collector.flush();
    let is_exhausted =
        outcome.map_err(|error| Problem::new(format!("the search cannot go on: {error}")))?;
    run.collector.printer.status(run.collector.status(is_exhausted));
    if options.verbose {
        log(format_args!("searched {}", run.stats));
    }
    if options.statistics {
        run.print_statistics(&instance.store, init_time, start.elapsed() - init_time);
    }
    run.collector.printer.finish()
}

impl Run<'_> {
    fn search_freely(
        &mut self,
        requests: &Requests,
        program: &Program,
        instance: &mut Instance,
    ) -> Outcome {
        // Two searches for several solutions would repeat some.
        if !requests.phases.is_empty() && !matches!(self.aim, Aim::Several) {
            let opening = Strategy::annotated(requests, program, instance, self.aim);
            let outcome = self.search(&opening, &mut instance.store, Some(OPENING_FAILURES));
            if outcome? || self.collector.cancel.is_cancelled() {
                return outcome;
            }
        }
        if let (Aim::Best(Objective { var, is_maximized }), Some(best)) =
            (self.aim, &self.collector.latest)
        {
            let sign = if is_maximized { -1 } else { 1 };
            // The search reports a failed store.
            let _ = instance.store.post(clpfd! { sign * var #< sign * best[var] });
        }
        let strategy = Strategy::free(requests, program, instance, self.aim);
        self.search(&strategy, &mut instance.store, None)
    }

    fn search(&mut self, strategy: &Strategy, store: &mut Store, failures: Option<u64>) -> Outcome {
        let hint = self.collector.latest.clone();
        let mut search = (strategy.labeling(store, hint.as_ref()))
            .cancel_by(&self.collector.cancel)
            .seed(self.options.random_seed as u64)
            .threads(self.options.parallel.into())
            .on_solution(|solution| self.collector.take(solution));
        if let Some(failures) = failures {
            search = search.failure_limit(failures);
        }
        if self.options.verbose {
            search = search.on_progress(PROGRESS_PERIOD, |report| log(report));
        }
        let outcome = match self.aim {
            Aim::One => search.first().map(|first| first.is_none()),
            Aim::Several => search.count().map(|_| true),
            Aim::Best(Objective { var, is_maximized }) => {
                let best = if is_maximized { search.maximize(var) } else { search.minimize(var) };
                best.map(|best| best.is_none_or(|best| best.proven))
            }
        };
        self.stats += store.stats();
        if outcome == Err(Error::Limit) { Ok(false) } else { outcome }
    }

    fn print_statistics(&mut self, store: &Store, init_time: Duration, solve_time: Duration) {
        let [init_time, solve_time] =
            [init_time, solve_time].map(|time| format!("{:.6}", time.as_secs_f64()));
        let variables = store.context().vars().len();
        let mut statistics: Vec<(&str, &dyn Display)> = vec![
            ("initTime", &init_time),
            ("solveTime", &solve_time),
            ("solutions", &self.collector.found),
            ("variables", &variables),
            ("propagations", &self.stats.propagations),
            ("nodes", &self.stats.nodes),
            ("failures", &self.stats.failures),
            ("restarts", &self.stats.restarts),
        ];
        if let (Aim::Best(objective), Some(best)) = (self.aim, &self.collector.latest) {
            statistics.push(("objective", &best[objective.var]));
        }
        self.collector.printer.statistics(&statistics);
    }
}
