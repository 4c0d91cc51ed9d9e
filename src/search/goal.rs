//! What is wanted of a search.

use fd_runtime::{Error, Kernel};

use super::Solution;
use super::dfs::Setting;
use super::plan::Objective;
use super::rounds::Rounds;

#[derive(Clone, Copy)]
pub(super) enum Goal {
    First,
    Count,
    All,
    Best(Objective),
}

impl Goal {
    /// Searches below the current round's root, or from the root if none is open.
    pub fn pursue(
        self,
        rounds: &mut Rounds,
        kernel: &mut Kernel,
        setting: Setting,
    ) -> Result<Vec<Solution>, Error> {
        let mut found = Vec::new();
        if let Self::Best(objective) = self {
            return rounds.optimize(kernel, setting, objective).map(|()| found);
        }
        while rounds.next(kernel, setting)? {
            match self {
                Self::First => return Ok(vec![Solution::of(kernel)]),
                Self::All => found.push(Solution::of(kernel)),
                _ => {}
            }
            if setting.control.observes_solutions {
                setting.control.announce(&Solution::of(kernel));
            }
        }
        Ok(found)
    }
}
