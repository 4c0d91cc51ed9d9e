//! Compiles a block to a reduced decision diagram, whose paths are the solutions of its constraints
//! (Bergman, Cire, van Hoeve and Hooker, 2016).
//!
//! A sum that spans much of the block would multiply the nodes by its values. It is left out, as a
//! *resource* that a path must keep within its limits.

use fd_runtime::range::Range;
use fd_runtime::{Error, Var};

use super::blocks::{Block, Rule, Sum};
use super::states::Machines;
use crate::problem::{Column, Problem};
use crate::search::job::Job;
use crate::support::hash::{Map, hash_of};

/// A block with up to this many variables has no resources.
pub(super) const SMALL_BLOCK: usize = 8;
/// With more resources than this, pricing would be as hard as the problem.
const MOST_RESOURCES: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Arc {
    /// The number of a node of the next layer.
    pub to: u32,
    pub label: u32,
}

#[derive(Default)]
pub(super) struct Layer {
    pub vars: Vec<Var>,
    /// By label: a value for each of the `vars`.
    pub labels: Vec<Vec<i64>>,
    /// By node: the arcs that leave it.
    pub nodes: Vec<Vec<Arc>>,
}

pub(super) struct Diagram {
    /// The first has one node, and all the arcs of the last lead to node 0.
    pub layers: Vec<Layer>,
    pub resources: Vec<Sum>,
}

pub(super) struct Compiler<'c, 's, 'a> {
    pub problem: &'c Problem,
    /// By variable: its value if it is fixed.
    pub values: &'c mut [i64],
    pub job: Job<'s, 'a>,
    /// About the words of states that it has handled.
    pub steps: u64,
}

impl Compiler<'_, '_, '_> {
    /// `None` if the diagram would be too large, or has no path. `is_linear` says that no link has
    /// a column for a value of a variable.
    pub fn compile(
        &mut self,
        block: &Block,
        is_linear: impl Fn(Var) -> bool,
    ) -> Result<Option<Diagram>, Error> {
        if let ([x], []) = (&block.vars[..], &block.rules[..])
            && is_linear(*x)
        {
            // In a linear program, the two ends of a domain stand for all its values.
            let labels = <[i64; 2]>::from(self.problem.bounds(*x)).map(|value| vec![value]).into();
            let nodes = vec![[0, 1].map(|label| Arc { to: 0, label }).into()];
            return Ok(Some(Diagram {
                layers: vec![Layer { vars: vec![*x], labels, nodes }],
                resources: Vec::new(),
            }));
        }
        let (places, count) =
            (Map::from_iter(block.vars.iter().copied().zip(0..)), block.vars.len());
        let span = |scope: &[Var]| {
            scope.iter().map(|x| places[x]).max().unwrap_or(0)
                - scope.iter().map(|x| places[x]).min().unwrap_or(0)
        };
        for longest in [count / 3, count / 9, count / 27].map(|longest| longest.max(SMALL_BLOCK)) {
            let (long, short): (Vec<_>, Vec<_>) = block.rules.iter().partition(|rule| {
                matches!(&rule.0, Rule::Sum(sum) if !sum.is_forced(self.problem))
                    && span(&rule.1) > longest
            });
            let Some(machines) = Machines::new(self.problem, &places, short.into_iter())
                .filter(|_| long.len() <= MOST_RESOURCES)
            else {
                break;
            };
            if let Some(mut layers) = self.unfold(&block.vars, &machines)? {
                let resources = long
                    .into_iter()
                    .filter_map(
                        |rule| if let Rule::Sum(sum) = &rule.0 { Some(sum.clone()) } else { None },
                    )
                    .collect();
                return Ok(
                    reduce(&mut layers).then(|| Diagram { layers: contract(layers), resources })
                );
            } else if longest == SMALL_BLOCK {
                break;
            }
        }
        Ok(None)
    }

    /// A layer for each variable, with a node for each state that can be reached.
    fn unfold(&mut self, vars: &[Var], machines: &Machines) -> Result<Option<Vec<Layer>>, Error> {
        let (slots, parameters) = (machines.slots.max(1), self.job.parameters());
        let (mut layers, mut states) = (Vec::new(), vec![0; slots]);
        for (place, &x) in vars.iter().enumerate() {
            let (mut layer, mut next, mut numbers, mut labels) = (
                Layer { vars: vec![x], ..Layer::default() },
                Vec::new(),
                Map::default(),
                Map::default(),
            );
            let mut tried = 0;
            for state in states.chunks(slots) {
                let ((min, max), mut arcs) = (machines.bounds(place, x, state), Vec::new());
                tried += (max - min + 1).max(0) as u64;
                if tried > parameters.most_layer_arcs || numbers.len() > parameters.most_width {
                    return Ok(None);
                }
                for value in (min..=max).filter(|&value| self.problem.domain(x).contains(value)) {
                    let (start, count) = (next.len(), numbers.len() as u32);
                    next.extend_from_slice(state);
                    let is_possible = machines
                        .advance(place, (x, value), &mut next[start..], self.values)
                        .is_some();
                    let to = is_possible
                        .then(|| {
                            // Two states that have one hash are told apart by trying the next key.
                            let is_same = |number: u32| {
                                next[number as usize * slots..][..slots] == next[start..]
                            };
                            let keys = (0..).map(|step| hash_of(&next[start..]).wrapping_add(step));
                            keys.map(|key| *numbers.entry(key).or_insert(count))
                                .find(|&number| is_same(number))
                        })
                        .flatten();
                    next.truncate(if to == Some(count) { next.len() } else { start });
                    arcs.extend(to.map(|to| Arc {
                        to,
                        label: layer.label(&mut labels, value, || vec![value]),
                    }));
                }
                layer.nodes.push(arcs);
            }
            self.steps += tried * (slots + 4 * machines.step_count(place) + 32) as u64;
            self.job.poll()?;
            layers.push(layer);
            states = next;
        }
        Ok(Some(layers))
    }
}

impl Layer {
    /// The number of the label that has this key, which is made if it is new.
    fn label<K: Eq + std::hash::Hash>(
        &mut self,
        known: &mut Map<K, u32>,
        key: K,
        make: impl FnOnce() -> Vec<i64>,
    ) -> u32 {
        *known.entry(key).or_insert_with(|| {
            self.labels.push(make());
            self.labels.len() as u32 - 1
        })
    }

    fn arcs(&self) -> impl Iterator<Item = &Arc> {
        self.nodes.iter().flatten()
    }

    /// The value of a term under a label, if its variable is at this place of the layer.
    pub fn term(&self, label: usize, place: usize, (coefficient, column): (i64, Column)) -> i64 {
        coefficient * column.at(self.labels[label][place])
    }
}

/// Drops the nodes from which no path leads on, and merges those with the same arcs. Says whether a
/// path is left.
fn reduce(layers: &mut [Layer]) -> bool {
    let mut numbers = vec![Some(0)];
    for layer in layers.iter_mut().rev() {
        let (mut known, mut merged) = (Map::default(), Vec::new());
        let mut number = |arcs: &Vec<Arc>| {
            let arcs = Vec::from_iter(
                arcs.iter().filter_map(|arc| Some(Arc { to: numbers[arc.to as usize]?, ..*arc })),
            );
            (!arcs.is_empty()).then(|| {
                *known.entry(arcs.clone()).or_insert_with(|| {
                    merged.push(arcs);
                    merged.len() as u32 - 1
                })
            })
        };
        numbers = layer.nodes.iter().map(&mut number).collect();
        layer.nodes = merged;
    }
    numbers == [Some(0)]
}

/// Makes one layer of two wherever that takes no more arcs. So the Booleans of which only one can
/// be true become one choice.
fn contract(layers: Vec<Layer>) -> Vec<Layer> {
    let mut contracted = Vec::<Layer>::new();
    for next in layers {
        let paths =
            |last: &Layer| last.arcs().map(|arc| next.nodes[arc.to as usize].len()).sum::<usize>();
        let Some(last) =
            contracted.pop_if(|last| paths(last) <= last.arcs().count() + next.arcs().count())
        else {
            contracted.push(next);
            continue;
        };
        let (mut both, mut labels) = (
            Layer { vars: [&last.vars[..], &next.vars].concat(), ..Layer::default() },
            Map::default(),
        );
        for arcs in &last.nodes {
            let pairs = arcs.iter().flat_map(|first| {
                next.nodes[first.to as usize].iter().map(move |second| (first.label, *second))
            });
            let arcs = pairs.map(|(first, Arc { to, label })| {
                let values =
                    || [&last.labels[first as usize][..], &next.labels[label as usize]].concat();
                Arc { to, label: both.label(&mut labels, (first, label), values) }
            });
            let arcs = arcs.collect();
            both.nodes.push(arcs);
        }
        contracted.push(both);
    }
    contracted
}
