//! The strategy of a search: all the options that decide which nodes it visits.

use fd_runtime::{Error, Kernel};

use super::branching::Phases;
use super::{Memory, Restarts, Solution};
use crate::parameters::Parameters;

/// The most parts. Each must cut the tree into a few times as many subtrees.
const MOST_PARTS: usize = 1 << 16;

/// One of several parts of a search, which together find each solution once.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub index: usize,
    pub count: usize,
}

#[derive(Default)]
pub(super) struct Strategy<'a> {
    pub phases: Phases<'a>,
    pub learns: bool,
    /// Whether the automatic search takes turns with the phases.
    pub is_free: bool,
    /// Whether more than one solution may be asked for, each of which must then come once.
    pub is_listing: bool,
    /// `None` stands for the defaults.
    pub parameters: Option<Box<Parameters>>,
    /// Whether a parameter was set that does not exist.
    pub has_bad_parameter: bool,
    /// A solution that no nogood may exclude.
    pub known: Option<Solution>,
    pub follows_best: bool,
    pub restarts: Option<Restarts>,
    pub restart_on_solution: bool,
    /// For large-neighbourhood search, the failures that a neighbourhood may take at first.
    pub lns: Option<u64>,
    pub seed: u64,
    pub threads: usize,
    pub part: Option<Part>,
    /// The session of an incremental store, if it is ready for this search.
    pub memory: Option<Memory>,
}

impl Strategy<'_> {
    pub fn parameters_mut(&mut self) -> &mut Parameters {
        self.parameters.get_or_insert_with(|| Box::new(Parameters::DEFAULT))
    }

    pub fn validate(&self, kernel: &Kernel) -> Result<(), Error> {
        let vars = self.phases.of_vars().flat_map(|phase| phase.vars.iter().copied());
        if !vars.chain(self.phases.hints.iter().map(|hint| hint.0)).all(|x| kernel.knows(x)) {
            Err(Error::UnknownVar)
        } else if self.has_bad_parameter {
            Err(Error::InvalidArgument(
                "a parameter is not NAME=VALUE, with a name and a type from `parameters/mod.rs`",
            ))
        } else if self.phases.list.len() >= usize::from(u16::MAX) {
            Err(Error::InvalidArgument("a search has at most 65,534 phases"))
        } else if !self.restarts.is_none_or(Restarts::is_valid) {
            Err(Error::InvalidArgument("restarts need at least 1 failure, and a factor above 1"))
        } else if self.part.is_some_and(|part| part.index >= part.count || part.count > MOST_PARTS)
        {
            Err(Error::InvalidArgument(
                "`part(index, count)` needs an index below the count, and at most 65,536 parts",
            ))
        } else if self.part.is_some() && self.phases.objective.is_some() {
            Err(Error::InvalidArgument("an optimisation cannot be cut into parts"))
        } else {
            Ok(())
        }
    }
}
