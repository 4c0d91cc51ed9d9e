//! One dive: generates columns until the master problem is nearly solved, fixes the blocks whose
//! patterns have the most weight, and goes on with the rest (Sadykov, Vanderbeck, Pessoa, Tahiri
//! and Uchoa, 2019).
//!
//! Neither pricing nor the master problem is exact, so their bound only guides the dive.

use std::ops::Range;

use fd_runtime::Error;

use super::Blocks;
use super::master::Master;
use super::pricing::Pattern;
use crate::parameters::Parameters;
use crate::search::job::Job;
use crate::support::sort::Sort;

/// A pattern for each large block, and the least cost that the other variables then allow.
#[derive(Clone)]
pub(super) struct Plan {
    pub patterns: Vec<Option<Pattern>>,
    pub cost: f64,
}

pub(super) enum Outcome {
    GoesOn,
    /// It cannot reach the cost that it has to, or a block has no pattern.
    Hopeless,
    Done(Plan),
}

pub(super) struct Dive {
    pub master: Master,
    /// By block.
    is_fixed: Vec<bool>,
    /// The plan that it searches near, and the share of the layers in which it may differ from that.
    near: Option<(Plan, Range<f64>)>,
    /// The rounds since a block was last fixed.
    rounds: u32,
    pub is_at_root: bool,
}

impl Dive {
    /// The blocks that are fixed keep their patterns from the plan that it is `near`.
    pub fn new(
        blocks: &Blocks,
        is_fixed: Vec<bool>,
        near: Option<(Plan, Range<f64>)>,
        multipliers: &[f64],
    ) -> Self {
        let mut master =
            Master::new(&blocks.links, blocks.constant_cost, is_fixed.len(), multipliers);
        for (block, pattern) in near.iter().flat_map(|near| near.0.patterns.iter().enumerate()) {
            pattern.iter().for_each(|pattern| master.add(block, pattern.clone()));
        }
        Self { master, is_fixed, near, rounds: 0, is_at_root: true }
    }

    /// Prices each open block once, and then moves the weights for a while. A block that pricing
    /// finds nothing for begins with its values in the `incumbent`.
    pub fn round(
        &mut self,
        blocks: &mut Blocks,
        incumbent: Option<&[i64]>,
        job: Job,
    ) -> Result<Outcome, Error> {
        let (parameters, master, mut gain) = (job.parameters(), &mut self.master, 0.0);
        for block in (0..self.is_fixed.len()).filter(|&block| !self.is_fixed[block]) {
            job.poll()?;
            let kept = self
                .near
                .as_ref()
                .and_then(|(plan, window)| Some((plan.patterns[block].as_ref()?, window)));
            let (known, pricer) = (master.least_price(block), &mut blocks.pricers[block]);
            match pricer.price(&master.multipliers, kept, known.is_finite(), parameters) {
                Some(pattern) if pattern.price(&master.multipliers) < known => {
                    gain += known - pattern.price(&master.multipliers);
                    master.add(block, pattern);
                    master.balance(block);
                }
                None if known.is_infinite() => {
                    match incumbent.and_then(|values| pricer.pattern_of(values)) {
                        Some(pattern) => master.add(block, pattern),
                        None => return Ok(Outcome::Hopeless),
                    }
                }
                _ => {}
            }
        }
        master.iterate(parameters.master_passes, parameters.centre_step);
        master.forget(parameters.oldest_pattern);
        self.rounds += 1;
        let (bound, cutoff) =
            (master.bound(), self.near.as_ref().map_or(f64::INFINITY, |near| near.0.cost + 0.5));
        let most_rounds = if self.is_at_root && self.near.is_none() {
            parameters.root_rounds
        } else {
            parameters.dive_rounds
        };
        let is_solved = self.rounds > 1
            && gain
                <= parameters.master_gap * (bound - blocks.constant_cost.min(0.0)).abs().max(1.0);
        Ok(match () {
            _ if bound - gain > cutoff => Outcome::Hopeless,
            _ if is_solved || self.rounds >= most_rounds => self.fix(blocks, cutoff, parameters),
            _ => Outcome::GoesOn,
        })
    }

    /// Fixes some large blocks. If there are none left to fix, the dive ends.
    fn fix(&mut self, blocks: &Blocks, cutoff: f64, parameters: &Parameters) -> Outcome {
        let heaviest = |block: usize| {
            let weights = self.master.mixtures[block].iter().map(|own| own.weight).zip(0..);
            weights.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(weight, place)| (weight, block, place))
        };
        let mut open = Vec::from_iter(
            (0..self.is_fixed.len())
                .filter(|&block| blocks.is_large[block] && !self.is_fixed[block])
                .filter_map(heaviest),
        );
        if open.is_empty() {
            let only = self
                .master
                .mixtures
                .iter()
                .zip(&blocks.is_large)
                .map(|(mixture, is_large)| is_large.then(|| mixture[0].pattern.clone()));
            let plan = Plan { patterns: only.collect(), cost: self.master.cost() };
            return if self.master.bound() > cutoff {
                Outcome::Hopeless
            } else {
                Outcome::Done(plan)
            };
        }
        open.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        let sure = open.partition_point(|own| own.0 > parameters.sure_weight);
        for &(_, block, place) in
            &open[..sure.max((parameters.fixed_share * open.len() as f64).ceil() as usize)]
        {
            self.master.fix(block, place);
            self.is_fixed[block] = true;
        }
        self.master.iterate(parameters.master_passes, parameters.centre_step);
        (self.rounds, self.is_at_root) = (0, false);
        Outcome::GoesOn
    }
}
