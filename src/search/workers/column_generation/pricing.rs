//! Finds a cheap solution of one block at given prices of the links: a shortest path with resource
//! constraints (Irnich and Desaulniers, 2005), by beam search.
//!
//! The beam is ranked by the shortest way on from each node. That is computed with the resources
//! relaxed, each at a Lagrangian multiplier which is adjusted a little at every call.

use std::ops::Range;

use fd_runtime::Var;

use super::blocks::Decomposition;
use super::diagram::{Arc, Diagram};
use crate::parameters::Parameters;
use crate::support::hash::Map;

/// The most beam searches for one pattern.
const RETRIES: u32 = 6;
/// The most words of all the paths of one.
const MOST_BEAM_WORDS: usize = 1 << 21;

/// A solution of a block, which is a column of the master problem.
#[derive(Clone)]
pub(super) struct Pattern {
    /// One for each layer.
    pub labels: Vec<u32>,
    pub cost: f64,
    /// What it adds to each link that it has a part in.
    pub links: Vec<(u32, f64)>,
}

impl Pattern {
    pub fn price(&self, multipliers: &[f64]) -> f64 {
        self.cost
            + self.links.iter().map(|&(link, sum)| multipliers[link as usize] * sum).sum::<f64>()
    }
}

/// The values of the variables of one layer, and what follows from them.
pub(super) struct Label {
    pub values: Vec<i64>,
    cost: f64,
    links: Vec<(u32, f64)>,
    /// By resource.
    pub uses: Vec<i64>,
}

pub(super) struct Stage {
    pub vars: Vec<Var>,
    pub labels: Range<usize>,
}

pub(super) struct Resource {
    pub least: i64,
    pub most: i64,
    /// The most that one label uses.
    unit: f64,
    pub multiplier: f64,
    /// The latest change of the multiplier.
    step: f64,
}

/// A diagram with all its nodes and labels numbered through.
pub(super) struct Pricer {
    pub stages: Vec<Stage>,
    pub labels: Vec<Label>,
    /// By node: where its arcs begin. The last node is the end of all paths, and has none.
    pub starts: Vec<usize>,
    arcs: Vec<Arc>,
    pub resources: Vec<Resource>,
    /// By node and then by resource: the least and the most that the rest of a path uses.
    pub rests: Vec<(i64, i64)>,
    /// About the arcs that it has followed.
    pub steps: u64,
}

impl Pricer {
    pub fn new(Diagram { layers, resources }: Diagram, decomposition: &Decomposition) -> Self {
        let (mut stages, mut labels, mut starts, mut arcs) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut terms = Map::<Var, Vec<_>>::default();
        for (number, sum) in resources.iter().enumerate() {
            sum.terms
                .iter()
                .for_each(|&term| terms.entry(term.1.var()).or_default().push((number, term)));
        }
        for layer in layers {
            let (first, next) = (labels.len(), starts.len() + layer.nodes.len());
            for (number, values) in layer.labels.iter().enumerate() {
                let mut label = Label {
                    values: values.clone(),
                    cost: 0.0,
                    links: Vec::new(),
                    uses: vec![0; resources.len()],
                };
                for (place, x) in layer.vars.iter().enumerate() {
                    label.cost += decomposition.costs[x.index()] * values[place] as f64;
                    let links = decomposition.terms[x.index()]
                        .iter()
                        .map(|own| (own.0, layer.term(number, place, (own.1, own.2)) as f64));
                    label.links.extend(links.filter(|link| link.1 != 0.0));
                    terms.get(x).into_iter().flatten().for_each(|&(resource, term)| {
                        label.uses[resource] += layer.term(number, place, term)
                    });
                }
                labels.push(label);
            }
            for node in layer.nodes {
                starts.push(arcs.len());
                arcs.extend(
                    node.into_iter().map(|arc| Arc {
                        to: next as u32 + arc.to,
                        label: first as u32 + arc.label,
                    }),
                );
            }
            stages.push(Stage { vars: layer.vars, labels: first..labels.len() });
        }
        starts.extend([arcs.len(); 2]);
        let (count, mut rests) =
            (resources.len(), vec![(0, 0); (starts.len() - 1) * resources.len()]);
        for (node, number) in (0..starts.len() - 2)
            .rev()
            .flat_map(|node| (0..count).map(move |number| (node, number)))
        {
            rests[node * count + number] = arcs[starts[node]..starts[node + 1]].iter().fold(
                (i64::MAX, i64::MIN),
                |(least, most), arc| {
                    let (used, rest) = (
                        labels[arc.label as usize].uses[number],
                        rests[arc.to as usize * count + number],
                    );
                    (least.min(used + rest.0), most.max(used + rest.1))
                },
            );
        }
        let unit = |number: usize| {
            labels.iter().map(|label| label.uses[number].abs()).fold(1, i64::max) as f64
        };
        let resources =
            Vec::from_iter(resources.iter().enumerate().map(|(number, sum)| Resource {
                least: sum.least,
                most: sum.most,
                unit: unit(number),
                multiplier: 0.0,
                step: 0.0,
            }));
        Self {
            steps: (arcs.len() * (16 + count)) as u64,
            stages,
            labels,
            starts,
            arcs,
            resources,
            rests,
        }
    }

    pub fn size(&self) -> usize {
        self.arcs.len() + self.rests.len()
    }

    pub fn arcs_of(&self, node: usize) -> &[Arc] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    pub fn values<'p>(&'p self, pattern: &'p Pattern) -> impl Iterator<Item = (Var, i64)> + 'p {
        let of_stage = |(stage, &label): (&'p Stage, &u32)| {
            stage.vars.iter().copied().zip(self.labels[label as usize].values.iter().copied())
        };
        self.stages.iter().zip(&pattern.labels).flat_map(of_stage)
    }

    /// The pattern that has these values, by variable, if its labels are known.
    pub fn pattern_of(&self, values: &[i64]) -> Option<Pattern> {
        let label_of = |stage: &Stage| {
            let is_same =
                |(x, value): (&Var, &i64)| values.get(x.index()).is_none_or(|own| own == value);
            stage
                .labels
                .clone()
                .find(|&label| stage.vars.iter().zip(&self.labels[label].values).all(is_same))
                .map(|label| label as u32)
        };
        Some(self.pattern(self.stages.iter().map(label_of).collect::<Option<_>>()?))
    }

    pub fn pattern(&self, labels: Vec<u32>) -> Pattern {
        let parts = || labels.iter().map(|&label| &self.labels[label as usize]);
        let mut links = Vec::from_iter(parts().flat_map(|label| label.links.iter().copied()));
        links.sort_unstable_by_key(|link| link.0);
        let links = links
            .chunk_by(|a, b| a.0 == b.0)
            .map(|alike| (alike[0].0, alike.iter().map(|link| link.1).sum()))
            .collect();
        Pattern { cost: parts().map(|label| label.cost).sum(), links, labels }
    }

    /// A cheap pattern, unless the beam loses every path. With `kept`, it differs from that pattern
    /// only in the given share of the layers. It tries harder unless it `may_fail`.
    pub fn price(
        &mut self,
        multipliers: &[f64],
        kept: Option<(&Pattern, &Range<f64>)>,
        may_fail: bool,
        parameters: &Parameters,
    ) -> Option<Pattern> {
        let price = |label: &Label| {
            label.cost
                + label
                    .links
                    .iter()
                    .map(|&(link, sum)| multipliers[link as usize] * sum)
                    .sum::<f64>()
        };
        let mut prices = Vec::from_iter(self.labels.iter().map(price));
        let scale = Self::scale_of(&prices);
        for (place, stage) in self.stages.iter().enumerate() {
            if let Some((pattern, _)) =
                kept.filter(|kept| !kept.1.contains(&(place as f64 / self.stages.len() as f64)))
            {
                stage
                    .labels
                    .clone()
                    .filter(|&label| label as u32 != pattern.labels[place])
                    .for_each(|label| prices[label] = f64::INFINITY);
            }
        }
        let (mut relaxed, mut onward) = (prices.clone(), vec![0.0; self.starts.len() - 1]);
        let (passes, width) = if self.resources.is_empty() {
            (1, 1)
        } else {
            (parameters.multiplier_passes, parameters.beam_width)
        };
        for pass in 1..=passes << (RETRIES - 1) {
            if pass > 1 {
                self.adjust_multipliers(&relaxed, &onward, scale);
            }
            self.find_shortest_ways(&prices, &mut relaxed, &mut onward);
            // A beam that loses every path is tried again after twice the passes, and three times as wide.
            if pass % passes == 0 && (pass / passes).is_power_of_two() {
                let found = self.beam(
                    &prices,
                    &relaxed,
                    &onward,
                    (width * 3usize.pow((pass / passes).ilog2())).min(
                        MOST_BEAM_WORDS / (self.stages.len() * (4 + self.resources.len())) + 1,
                    ),
                );
                if found.is_some() || may_fail || self.resources.is_empty() {
                    return found;
                }
            }
        }
        None
    }

    /// The size of a typical price.
    pub fn scale_of(prices: &[f64]) -> f64 {
        prices.iter().map(|price| price.abs()).sum::<f64>() / prices.len() as f64 + 1e-6
    }

    /// Gives each label its price with the multipliers of the resources, and each node the shortest
    /// way on by those.
    pub fn find_shortest_ways(&mut self, prices: &[f64], relaxed: &mut [f64], onward: &mut [f64]) {
        for (relaxed, (label, price)) in relaxed.iter_mut().zip(self.labels.iter().zip(prices)) {
            *relaxed = price
                + self
                    .resources
                    .iter()
                    .zip(&label.uses)
                    .map(|(own, &used)| own.multiplier * used as f64)
                    .sum::<f64>();
        }
        for node in (0..onward.len() - 1).rev() {
            let ways = self
                .arcs_of(node)
                .iter()
                .map(|arc| relaxed[arc.label as usize] + onward[arc.to as usize]);
            onward[node] =
                ways.fold(f64::INFINITY, |least, way| if way < least { way } else { least });
        }
        self.steps += (self.arcs.len() + self.labels.len() * (2 + self.resources.len())) as u64;
    }

    /// Moves each multiplier against what the relaxed shortest path makes of its resource. A step
    /// grows while it keeps its direction, and shrinks when that turns (Riedmiller and Braun,
    /// 1993).
    pub fn adjust_multipliers(&mut self, relaxed: &[f64], onward: &[f64], scale: f64) {
        let (mut node, mut uses) = (0, vec![0; self.resources.len()]);
        let way = |arc: &&Arc| relaxed[arc.label as usize] + onward[arc.to as usize];
        while let Some(arc) = self.arcs_of(node).iter().min_by(|a, b| way(a).total_cmp(&way(b))) {
            uses.iter_mut()
                .zip(&self.labels[arc.label as usize].uses)
                .for_each(|(sum, used)| *sum += used);
            node = arc.to as usize;
        }
        for (own, used) in self.resources.iter_mut().zip(uses) {
            let target = if own.multiplier == 0.0 {
                used.clamp(own.least, own.most)
            } else if own.multiplier > 0.0 {
                own.most
            } else {
                own.least
            };
            let (direction, unit) = ((used - target).signum() as f64, scale / own.unit);
            if direction != 0.0 {
                let length = own.step.abs() * if direction * own.step > 0.0 { 1.5 } else { 0.5 };
                own.step = direction * length.clamp(unit / 64.0, 4.0 * unit);
                let moved = own.multiplier + own.step;
                own.multiplier = if moved * own.multiplier < 0.0 { 0.0 } else { moved };
            }
        }
    }
}
