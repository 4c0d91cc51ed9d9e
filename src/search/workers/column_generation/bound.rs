//! The Lagrangian bound on the cost (Geoffrion, 1974), in exact integers.
//!
//! Each link is added to the cost at some multiplier, and so is each resource of a block. What is
//! left is a shortest path in each diagram. The result is a bound whatever the multipliers are, so
//! those may come from floating point.

use fd_runtime::{Error, Var};

use super::Blocks;
use super::blocks::Sum;
use super::pricing::Pricer;
use crate::problem::{Column, Problem};
use crate::search::job::Job;
use crate::support::hash::Map;

/// What the cost and the multipliers are multiplied by to make them integers.
const SCALE: i128 = 1 << 16;
/// No multiplier, cost or value is further from 0, so that no sum overflows.
const LARGEST: f64 = (1u64 << 32) as f64;

fn scaled(multiplier: f64) -> i128 {
    (multiplier.clamp(-LARGEST, LARGEST) * SCALE as f64) as i128
}

/// The cost and the links, as the problem has them.
#[derive(Default)]
pub(super) struct Exact {
    pub cost: Vec<(i64, Var)>,
    pub constant_cost: i128,
    pub links: Vec<Sum>,
}

impl Blocks {
    /// No solution costs less, unless the numbers are too large to tell.
    pub fn bound(
        &mut self,
        multipliers: &[f64],
        problem: &Problem,
        job: Job,
    ) -> Result<Option<i64>, Error> {
        let Exact { cost, constant_cost, links } = &self.exact;
        let is_small = |number: i128| (number.abs() as f64) < LARGEST;
        if !is_small(*constant_cost >> 30)
            || !cost.iter().all(|&(c, x)| {
                [c, problem.bounds(x).0, problem.bounds(x).1]
                    .map(i128::from)
                    .into_iter()
                    .all(is_small)
            })
        {
            return Ok(None);
        }
        let (mut total, mut prices) =
            (SCALE * constant_cost, Map::<Var, Vec<(i128, Column)>>::default());
        cost.iter().for_each(|&(c, x)| {
            prices.entry(x).or_default().push((SCALE * i128::from(c), Column::Var(x)))
        });
        for (link, &multiplier) in links.iter().zip(multipliers) {
            let multiplier =
                scaled(if link.least == link.most { multiplier } else { multiplier.max(0.0) });
            total -= multiplier * i128::from(link.most);
            link.terms.iter().for_each(|&(c, column)| {
                prices.entry(column.var()).or_default().push((multiplier * i128::from(c), column))
            });
        }
        for pricer in &mut self.pricers {
            let mut of_labels = vec![0; pricer.labels.len()];
            for stage in &pricer.stages {
                for (place, x) in stage.vars.iter().enumerate() {
                    for (price, column) in prices.remove(x).unwrap_or_default() {
                        stage.labels.clone().for_each(|label| {
                            of_labels[label] +=
                                price * i128::from(column.at(pricer.labels[label].values[place]))
                        });
                    }
                }
            }
            total += pricer.least_price(&of_labels, job)?;
        }
        // A variable of no block is at the cheaper end of its domain.
        for (x, terms) in prices {
            let (min, max) = problem.bounds(x);
            let slope = terms
                .iter()
                .filter(|term| term.1 == Column::Var(x))
                .map(|term| term.0)
                .sum::<i128>();
            total += (slope * i128::from(min)).min(slope * i128::from(max));
            total += terms
                .iter()
                .filter(|term| term.1 != Column::Var(x))
                .map(|term| term.0.min(0))
                .sum::<i128>();
        }
        Ok(i64::try_from(fd_runtime::div_ceil(total, SCALE)).ok())
    }
}

impl Pricer {
    /// A lower bound on the price of a pattern, given that of each label.
    fn least_price(&mut self, prices: &[i128], job: Job) -> Result<i128, Error> {
        let rough = Vec::from_iter(prices.iter().map(|&price| price as f64 / SCALE as f64));
        let (mut relaxed, mut onward) = (rough.clone(), vec![0.0; self.starts.len() - 1]);
        let (mut scale, mut best) =
            (Self::scale_of(&rough), (f64::NEG_INFINITY, vec![0.0; self.resources.len()]));
        for _ in 0..if self.resources.is_empty() { 0 } else { job.parameters().bound_passes } {
            job.poll()?;
            self.find_shortest_ways(&rough, &mut relaxed, &mut onward);
            let limits = self.resources.iter().map(|own| {
                own.multiplier * if own.multiplier < 0.0 { own.least } else { own.most } as f64
            });
            let bound = onward[0] - limits.sum::<f64>();
            if bound > best.0 {
                best = (bound, self.resources.iter().map(|own| own.multiplier).collect());
            }
            self.adjust_multipliers(&relaxed, &onward, scale);
            scale *= 0.9;
        }
        let multipliers = Vec::from_iter(best.1.into_iter().map(scaled));
        let uses = self.labels.iter().map(|label| {
            label
                .uses
                .iter()
                .zip(&multipliers)
                .map(|(&used, own)| own * i128::from(used))
                .sum::<i128>()
        });
        let (relaxed, mut onward) = (
            Vec::from_iter(uses.zip(prices).map(|(uses, price)| uses + price)),
            vec![0; onward.len()],
        );
        for node in (0..onward.len() - 1).rev() {
            let ways = self
                .arcs_of(node)
                .iter()
                .map(|arc| relaxed[arc.label as usize] + onward[arc.to as usize]);
            onward[node] = ways.min().expect("each node of a reduced diagram has an arc");
        }
        self.steps += 4 * self.size() as u64;
        let limits = self.resources.iter().zip(multipliers).map(|(own, multiplier)| {
            multiplier * i128::from(if multiplier < 0 { own.least } else { own.most })
        });
        Ok(onward[0] - limits.sum::<i128>())
    }
}
