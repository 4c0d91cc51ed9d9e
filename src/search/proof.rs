//! Begins and ends the proof of a search.
//!
//! The workers that prove search the problem exactly as its file states it, and add their steps to the log. The
//! others search the presolved problem as always, and only their solutions count. If the search ends in some other way than by
//! such steps, one more solver proves its result.

use std::io::Write;
use std::sync::{Arc, Mutex, OnceLock};

use fd_runtime::range::Range;
use fd_runtime::{Error, Kernel, MAX_VALUE, Var};

use super::branching::{Objective, Phase};
use super::cdcl::{Assumptions, Outcome, Solver};
use super::completion::{Rejection, complete};
use super::job::Job;
use super::scratch::Scratch;
use super::strategy::Strategy;
use super::{Restarts, Solution, export};
use crate::flatzinc::{Dialect, Written, describe};
use crate::problem::{Domains, Problem};
use crate::proof::{Log, Names, Span, Text};
use crate::support::lock::lock;

/// The writer gets the lines in pieces of about this many bytes.
const CHUNK: usize = 1 << 16;

/// What a proof is about.
pub(super) struct Subject {
    pub problem: Arc<Problem>,
    pub log: Arc<Log>,
    objective: Option<Objective>,
    /// Whether the workers can search this problem in the place of the store's.
    pub is_searched: bool,
}

pub(super) struct Proof<'a> {
    /// With the buffer that takes the place of the lines which it is given.
    writer: Mutex<(Box<dyn Write + Send + 'a>, Vec<u8>)>,
    /// The names of the variables in the file that the store was read from, if the proof is about that.
    names: Option<Vec<(Var, String)>>,
    subject: OnceLock<Subject>,
    is_ended: OnceLock<()>,
}

impl Subject {
    /// The least cost that the domains of the model allow.
    pub fn least_cost(&self) -> Option<i64> {
        let (objective, (min, max)) =
            self.objective.map(|own| (own, self.problem.bounds(own.var)))?;
        Some(objective.cost(if objective.maximize { max } else { min }))
    }

    /// The values of a solution of the store, and of the variables that the file has added.
    fn complete(&self, solution: &Solution) -> Result<Vec<i64>, Error> {
        let values = solution.all_values();
        if self.problem.var_count() <= values.len() {
            return Ok(values.to_vec());
        }
        // The search may have reached its limit, which must not stop this.
        let (mut kernel, unlimited) = (Kernel::new(), Kernel::new());
        self.problem.load_without_code(&mut kernel, unlimited.context())?;
        let known =
            Vec::from_iter(self.problem.vars().filter_map(|x| Some((x, *values.get(x.index())?))));
        let completed =
            complete(&mut kernel, &known, None, u64::MAX).map_err(Rejection::into_error)?;
        Ok(completed.all_values().to_vec())
    }

    /// A solution that is better than the `best`, or else the steps that show that there is none.
    fn settle(
        &self,
        best: Option<i64>,
        store: &Kernel,
        job: Job,
    ) -> Result<Option<Vec<i64>>, Error> {
        let parameters = job.strategy.parameters.clone();
        let strategy = &Strategy { learns: true, is_free: true, parameters, ..Strategy::default() };
        let (job, mut kernel) =
            (Job { strategy, recorder: None, ..job }, Scratch::new(Kernel::new(), store));
        let search = || {
            self.problem.declare_in(&mut kernel, store)?;
            let mut solver = Solver::load(kernel, self.problem.clone(), 0, Some(&self.log), job)?;
            if let Some((objective, cost)) = self.objective.zip(best) {
                solver.demand_better(objective, cost)?;
            }
            let restarts = Restarts::Luby { scale: job.parameters().restart_scale };
            for round in 0.. {
                if let Outcome::Solution =
                    solver.solve(Assumptions::default(), restarts.cutoff(round), job)?
                {
                    break;
                }
            }
            Ok(Some(solver.values()))
        };
        search().or_else(|error| if error == Error::Inconsistent { Ok(None) } else { Err(error) })
    }
}

impl<'a> Proof<'a> {
    pub fn new(writer: impl Write + Send + 'a, names: Option<Vec<(Var, String)>>) -> Self {
        let writer = Mutex::new((Box::new(writer) as Box<dyn Write + Send>, Vec::new()));
        Self { writer, names, subject: OnceLock::new(), is_ended: OnceLock::new() }
    }

    pub fn subject(&self) -> Option<&Subject> {
        self.subject.get()
    }

    /// Reads the model, unless that has been done. It leaves the store as it was.
    pub fn begin(
        &self,
        store: &mut Kernel,
        strategy: &Strategy,
        objectives: &[Objective],
    ) -> Result<(), Error> {
        if self.subject().is_some() {
            return Ok(());
        }
        let Written { problem, names, objective } = match &self.names {
            Some(names) => {
                let objective = objectives.first().map(|own| (own.cost(1), own.var));
                Written {
                    problem: Problem::read(store, Domains::Declared)?,
                    names: names.clone(),
                    objective,
                }
            }
            None => export::write(store, strategy, objectives, Dialect::Own, &mut std::io::sink())?,
        };
        let mut text = Text::new();
        let is_declared_whole =
            |x: Var| self.names.is_some() || crate::flatzinc::is_listable(problem.domain(x));
        let described = Vec::from_iter(
            names.iter().map(|own| own.0).filter(|&x| problem.has(x) && !is_declared_whole(x)),
        );
        let names = Names::new(
            &mut text,
            names,
            problem.vars().filter_map(|x| Some((x, problem.value(x)?))),
        );
        // The file has constraints for a domain that a declaration cannot state.
        for span in
            described.into_iter().flat_map(|x| Span::of_set(x, problem.domain(x).intervals()))
        {
            text.begin_step('i');
            names.write_literal(text.word("0"), span);
            text.end();
        }
        let has_choices =
            strategy.phases.list.iter().any(|phase| matches!(phase, Phase::Choices(_)));
        let _ = self.subject.set(Subject {
            problem: problem.into(),
            log: Log::new(text, names).into(),
            objective: objective.map(|(sign, var)| Objective { var, maximize: sign < 0 }),
            is_searched: objectives.len() <= 1 && !has_choices,
        });
        Ok(())
    }

    /// Hands the lines to the writer, if there are enough of them.
    pub fn flush(&self) -> Result<(), Error> {
        self.subject().map_or(Ok(()), |own| self.write_lines(&own.log, CHUNK))
    }

    fn write_lines(&self, log: &Log, least: usize) -> Result<(), Error> {
        let ((writer, lines), mut text) = (&mut *lock(&self.writer), log.text());
        if text.is_faulty {
            return Err(Error::Proof("a constraint has a temporary that no step can define"));
        }
        text.take(least, lines);
        drop(text);
        let outcome =
            writer.write_all(lines).and_then(|()| if least == 0 { writer.flush() } else { Ok(()) });
        lines.clear();
        outcome.map_err(|error| Error::Proof(describe(error)))
    }

    /// Writes the conclusion, unless that has been done. The search has had this `outcome`, and perhaps a `solution`.
    /// The result is the outcome, or a limit that has cut the proof short.
    pub fn end(
        &self,
        mut outcome: Result<(), Error>,
        solution: Option<&Solution>,
        store: &Kernel,
        job: Job,
    ) -> Result<(), Error> {
        if self.is_ended.set(()).is_err() || outcome.is_err_and(|error| error != Error::Limit) {
            return outcome;
        }
        let Some(subject @ Subject { log, objective, .. }) = self.subject() else {
            let mut text = Text::new();
            let names = Names::new(&mut text, Vec::new(), [].into_iter());
            text.begin('c').word("NOTHING").end();
            return self.write_lines(&Log::new(text, names), 0).and(outcome);
        };
        let mut values = solution.map(|own| subject.complete(own)).transpose()?;
        let best =
            objective.zip(values.as_ref()).map(|(own, values)| own.cost(values[own.var.index()]));
        if outcome.is_ok() && !log.is_refuted() && (values.is_none() || objective.is_some()) {
            match subject.settle(best, store, job) {
                // Only a count has no solution at hand.
                Ok(Some(_)) if objective.is_some() || job.monitor.stats().solutions == 0 => {
                    return Err(Error::Proof(
                        "the model as it is written has a solution that the search has missed",
                    ));
                }
                Ok(found) => values = values.or(found),
                Err(Error::Limit) => outcome = Err(Error::Limit),
                Err(error) => return Err(error),
            }
        }
        let mut text = log.text();
        if let Some(values) = &values {
            text.begin('v');
            subject
                .problem
                .vars()
                .for_each(|x| log.given.write_value(&mut text, x, values[x.index()]));
            text.end();
        }
        // The bound of a search that the proof has not followed rests on no steps.
        let bound = subject
            .least_cost()
            .map(|own| if subject.is_searched { job.monitor.bound() } else { own });
        text.begin('c');
        match (objective, best, bound.filter(|own| own.abs() <= MAX_VALUE)) {
            (Some(own), Some(cost), _) if log.is_refuted() => {
                text.word("OPTIMUM").int(own.cost(cost))
            }
            _ if log.is_refuted() && values.is_none() => text.word("UNSAT"),
            (Some(own), _, Some(cost)) => text.word("BOUND").int(own.cost(cost)),
            _ => text.word(if values.is_some() { "SAT" } else { "NOTHING" }),
        };
        text.end();
        drop(text);
        self.write_lines(log, 0).and(outcome)
    }
}
