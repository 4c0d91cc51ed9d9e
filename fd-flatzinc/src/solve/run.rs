//! Runs the searches for a program, and prints their result.

use std::fmt::Display;
use std::fs::File;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clpfd::MAX_VALUE;
use clpfd::prelude::*;
use clpfd::search::{Report, Stats};

use super::Stop;
use super::annotations::SearchAnnotations;
use super::collector::Collector;
use super::printer::{Status, check_output, print_statistics, printer};
use super::strategy::{Mode, Objective, Strategy};
use super::template::Template;
use super::unbounded::{History, LARGE};
use crate::build::Instance;
use crate::console::{log, warn};
use crate::options::Options;
use fd_reader::program::{Goal, Program};
use fd_reader::{Diagnostic, Result};

const PROGRESS_PERIOD: Duration = Duration::from_secs(1);

/// The failures that `--check-nogoods` spends on finding a good solution.
const KNOWN_SOLUTION_FAILURES: u64 = 50_000;

/// Whether a search explored its whole tree, or the error that ended it.
type IsExhausted = std::result::Result<bool, Error>;

struct Run<'a> {
    program: &'a Program<'a>,
    options: &'a Options,
    stop: &'a Stop,
    mode: Mode,
    collector: Collector,
    history: History,
    stats: Stats,
    /// A value of the objective that no solution beats.
    bound: Option<i64>,
    /// The file of the proof and the names in it, until the search takes them.
    proof: Option<(File, Vec<(Var, String)>)>,
}

/// Searches and prints. `start` is when the process began.
pub fn solve(
    program: &Program,
    instance: &mut Instance,
    options: &Options,
    stop: &Stop,
    start: Instant,
) -> Result<()> {
    let annotations = SearchAnnotations::of(&program.solve.annotations, instance);
    let annotations = annotations.map_err(|error| error.at(program.solve.line))?;
    let optimizes = !matches!(program.solve.goal, Goal::Satisfy);
    let wanted = options.wanted_solutions(optimizes);
    if optimizes && options.part.is_some() {
        let why = "`--part` is for listing the solutions of a satisfaction problem, and this model optimises";
        return Err(Diagnostic::new(why).at(program.solve.line));
    }
    let mode = match program.solve.goal {
        // The parts must be the same however many solutions are wanted.
        Goal::Satisfy if wanted == 1 && options.part.is_none() => Mode::FirstSolution,
        Goal::Satisfy => Mode::AllSolutions,
        Goal::Minimize(term) => {
            Mode::Optimize(Objective { var: instance.var(term), is_maximized: false })
        }
        Goal::Maximize(term) => {
            Mode::Optimize(Objective { var: instance.var(term), is_maximized: true })
        }
    };
    let collector = Collector {
        template: Template::new(&program.outputs, instance),
        cancel: stop.cancel.clone(),
        wanted,
        prints_each: !optimizes || options.prints_each_improvement(),
        found: 0,
        latest: None,
    };
    let history = History::new(program, instance, mode);
    let create = |path: &PathBuf| {
        File::create(path).map_err(|error| {
            Diagnostic::new(format!("cannot write the proof to {}: {error}", path.display()))
        })
    };
    let proof = options
        .proof
        .as_ref()
        .map(create)
        .transpose()?
        .map(|file| (file, instance.names_in_proof(program)));
    let mut run = Run {
        program,
        options,
        stop,
        mode,
        collector,
        history,
        stats: Stats::default(),
        bound: None,
        proof,
    };
    let init_time = start.elapsed();
    let strategy = Strategy::choose(&annotations, program, instance, mode, options);
    let mut outcome = run.search(&strategy, &mut instance.store);
    if matches!(outcome, Err(Error::Overflow | Error::NoBound(_)))
        && run.history.has_only_small_solutions()
        && options.part.is_none()
        && options.proof.is_none()
    {
        outcome = run.search_within_integers(instance);
    }
    let is_exhausted = outcome.map_err(|error| run.diagnose(error, instance))?;
    printer().conclude(match is_exhausted && run.collector.found < wanted {
        true if options.part.is_some() => Status::PartExhausted,
        true => Status::Exhausted,
        false => Status::Stopped,
    });
    if options.verbose {
        log(format_args!("searched {}", run.stats));
    }
    if options.statistics {
        run.print_statistics(&instance.store, init_time, start.elapsed() - init_time);
    }
    check_output()
}

/// Logs each better solution, each better bound, and else one report in each period.
fn progress_log() -> impl FnMut(&Report) {
    let (mut standing, mut logged) = ((None, None), Duration::ZERO);
    move |report| {
        let is_news =
            std::mem::replace(&mut standing, (report.objective, report.bound)) != standing;
        if is_news || report.elapsed >= logged + PROGRESS_PERIOD {
            logged = report.elapsed;
            log(report);
        }
    }
}

impl Run<'_> {
    /// The error that ended the search, in the names of the model.
    fn diagnose(&self, error: Error, instance: &Instance) -> Diagnostic {
        let unbounded = match (error, instance.store.stopped_by()) {
            (Error::NoBound(x), _) => Some(x.var()),
            (_, Some(clpfd::search::Stop::Unbounded(x))) => Some(x),
            _ => None,
        };
        let name = |x| instance.name(self.program, x);
        if let (Mode::Optimize(objective), Some(best)) = (self.mode, &self.collector.latest)
            && best[objective.var].unsigned_abs() >= LARGE
            && !instance.store.context().is_bounded(objective.var)
        {
            // A solution at the end of our integers is no answer to anyone's question.
            printer().discard();
            let name = name(objective.var).unwrap_or("the objective".to_owned());
            let why = format!(
                "{name} seems to be unbounded: it gets ever better, up to the limit of 2^62"
            );
            return Diagnostic::new(why).at(self.program.solve.line);
        }
        Diagnostic::new(match unbounded.and_then(name) {
            Some(name) => format!(
                "the search found no end to the values of {name} below 2^62: give it both bounds"
            ),
            None if matches!(error, Error::Proof(_)) => error.to_string(),
            None => format!("the search cannot go on: {error}"),
        })
    }

    /// A solution for `--check-nogoods`. The better it is, the longer an optimisation must keep it.
    fn find_known_solution(&self, store: &mut Store) -> Option<Solution> {
        let search =
            store.solve().cancel_by(&self.stop.cancel).failure_limit(KNOWN_SOLUTION_FAILURES);
        let known = match self.mode {
            Mode::Optimize(Objective { var, is_maximized }) => {
                let best = if is_maximized { search.maximize(var) } else { search.minimize(var) };
                best.map(|best| best.map(|best| best.solution))
            }
            _ => search.first(),
        };
        let known = known.ok().flatten();
        if known.is_none() {
            warn("no solution was found to check the nogoods against");
        }
        known
    }

    /// The second search that [`unbounded`](super::unbounded) describes.
    fn search_within_integers(&mut self, instance: &mut Instance) -> IsExhausted {
        let strategy = Strategy::within_integers(self.program, instance, self.mode);
        let is_exhausted = self.search(&strategy, &mut instance.store)?;
        if !is_exhausted && self.stop.cancel.is_cancelled() {
            return Ok(false);
        }
        if !is_exhausted || !self.history.has_only_small_solutions() {
            return Err(Error::Overflow);
        }
        warn("variables without bounds were searched only below a magnitude of 2^62");
        Ok(true)
    }

    fn search(&mut self, strategy: &Strategy, store: &mut Store) -> IsExhausted {
        let known = self.options.check_nogoods.then(|| self.find_known_solution(store)).flatten();
        let mut search = (strategy.labeling(store))
            .cancel_by(&self.stop.cancel)
            .seed(self.options.random_seed as u64)
            .threads(self.options.parallel.into())
            .on_solution(|solution| {
                if self.history.record(solution) || !strategy.is_second_search() {
                    self.collector.take(solution);
                }
            });
        if let Some(known) = &known {
            search = search.check_nogoods(known);
        }
        if let Some((index, count)) = self.options.part {
            search = search.part(index, count);
        }
        if let Some((file, names)) = self.proof.take() {
            search = search.write_proof_about(names, file);
        }
        if self.options.verbose {
            search = search.on_progress(Duration::ZERO, progress_log());
        }
        for setting in &self.options.parameters {
            search = search.parameter(setting);
        }
        let outcome = match self.mode {
            Mode::FirstSolution => search.first().map(|first| first.is_none()),
            Mode::Optimize(Objective { var, is_maximized }) if !strategy.is_second_search() => {
                let best = if is_maximized { search.maximize(var) } else { search.minimize(var) };
                best.map(|best| {
                    best.inspect(|best| self.bound = Some(best.bound))
                        .is_none_or(|best| best.proven)
                })
            }
            _ => search.count().map(|_| true),
        };
        self.stats += store.stats();
        // An error that comes after the last wanted solution is of no concern.
        let has_enough = self.collector.found == self.collector.wanted;
        let is_settled = has_enough && !matches!(outcome, Err(Error::Proof(_)));
        if outcome == Err(Error::Limit) || is_settled { Ok(false) } else { outcome }
    }

    fn print_statistics(&mut self, store: &Store, init_time: Duration, solve_time: Duration) {
        let [init_time, solve_time] =
            [init_time, solve_time].map(|time| format!("{:.6}", time.as_secs_f64()));
        let variables = store.context().vars().len();
        let mean_lbd =
            format!("{:.2}", self.stats.total_lbd as f64 / self.stats.nogoods.max(1) as f64);
        let of_workers = Vec::from_iter(store.workers().iter().flat_map(|worker| {
            let counts = [
                ("Effort", worker.effort),
                ("Solutions", worker.solutions),
                ("Bounds", worker.bounds),
            ];
            counts.map(|(what, count)| (worker.name.replace('-', "_") + what, count))
        }));
        let mut statistics: Vec<(&str, &dyn Display)> = vec![
            ("initTime", &init_time),
            ("solveTime", &solve_time),
            ("solutions", &self.collector.found),
            ("variables", &variables),
            ("propagations", &self.stats.propagations),
            ("nodes", &self.stats.nodes),
            ("failures", &self.stats.failures),
            ("restarts", &self.stats.restarts),
            ("nogoods", &self.stats.nogoods),
            ("meanLbd", &mean_lbd),
            ("pivots", &self.stats.pivots),
        ];
        statistics
            .extend(of_workers.iter().map(|(name, count)| (name.as_str(), count as &dyn Display)));
        if let Some(bound) = self.bound.as_ref().filter(|bound| bound.abs() <= MAX_VALUE) {
            statistics.push(("objectiveBound", bound));
        }
        if let (Mode::Optimize(objective), Some(best)) = (self.mode, &self.collector.latest) {
            statistics.push(("objective", &best[objective.var]));
        }
        print_statistics(&statistics);
    }
}
