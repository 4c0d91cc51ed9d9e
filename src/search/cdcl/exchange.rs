//! Passes short nogoods between the solvers of one problem, as ManySAT does (Hamadi, Jabbour and Sais, 2009).

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use fd_runtime::__private::Fact;
use fd_runtime::{Atom, Error};

use super::solver::Solver;
use crate::parameters::Parameters;
use crate::proof::Step;
use crate::support::lock::lock;

/// The latest short nogoods of all the solvers.
pub(in crate::search) struct Exchange {
    longest: usize,
    capacity: usize,
    log: Mutex<Log>,
}

#[derive(Default)]
struct Log {
    nogoods: VecDeque<Nogood>,
    /// The number of nogoods that have ever been added.
    end: usize,
    ports: usize,
}

#[derive(Clone)]
struct Nogood {
    sender: usize,
    clause: Box<[Atom]>,
    lbd: u32,
    step: Option<Step>,
}

/// One solver's connection to an exchange.
pub(super) struct Port {
    exchange: Arc<Exchange>,
    number: usize,
    /// Where the log ended when it last looked.
    seen: usize,
}

impl Exchange {
    pub fn new(parameters: &Parameters) -> Self {
        Self {
            longest: parameters.longest_shared,
            capacity: parameters.most_shared,
            log: Mutex::default(),
        }
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        lock(&self.log)
    }
}

impl Port {
    /// Offers a nogood to the other solvers, which have only the first `loaded_vars` variables in common.
    #[inline]
    pub fn export(&self, facts: &[Fact], lbd: u32, step: &Option<Step>, loaded_vars: usize) {
        if facts.len() <= self.exchange.longest
            && facts.iter().all(|fact| fact.atom.var.index() < loaded_vars)
        {
            let mut log = self.exchange.log();
            log.nogoods.push_back(Nogood {
                sender: self.number,
                clause: facts.iter().map(|fact| !fact.atom).collect(),
                lbd,
                step: step.clone(),
            });
            log.end += 1;
            if log.nogoods.len() > self.exchange.capacity {
                log.nogoods.pop_front();
            }
        }
    }
}

impl Solver {
    pub fn connect(&mut self, exchange: Arc<Exchange>) {
        let mut log = exchange.log();
        log.ports += 1;
        self.port = Some(Port { exchange: exchange.clone(), number: log.ports, seen: 0 });
    }

    /// Takes in what the other solvers have learnt since the last call. Requires the root.
    pub(super) fn import_nogoods(&mut self) -> Result<(), Error> {
        let Some(port) = &mut self.port else { return Ok(()) };
        let log = port.exchange.log();
        let first =
            log.nogoods.len().saturating_sub(log.end - std::mem::replace(&mut port.seen, log.end));
        let news = Vec::from_iter(
            log.nogoods.range(first..).filter(|nogood| nogood.sender != port.number).cloned(),
        );
        drop(log);
        for Nogood { mut clause, lbd, step, .. } in news {
            // The variables of a decomposition have the same index in each solver, but are not the
            // same handles.
            clause.iter_mut().for_each(|atom| atom.var = self.vars[atom.var.index()]);
            self.counters.effort += 4 * clause.len() as u64;
            self.add_nogood(&clause, lbd, step)?;
        }
        Ok(())
    }
}
