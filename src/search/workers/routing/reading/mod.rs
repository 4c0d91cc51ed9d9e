//! Reads a [`Network`] from the constraints of a problem.
//!
//! What it does not understand it leaves out, so a plan that is feasible in the network may still
//! be refused by the whole model.
//!
//! | file | finds |
//! |---|---|
//! | `dependents` | the variables that are functions of one successor |
//! | `chains` | the lists of variables whose item at each node is tied to the item at its successor |
//! | `fleet` | the start and the end of each vehicle, and which vehicles are alike |
//! | `requests` | the visits that share a vehicle, and their order |
//! | `costs` | what the objective charges for each arc, and for waiting |

mod chains;
mod costs;
mod dependents;
mod fleet;
mod requests;

use fd_runtime::range::Range;
use fd_runtime::{Error, Var};

use super::network::{Matrix, Network, Node};
use crate::constraints::global::Arguments;
use crate::problem::{Kind, LinearExpr, Problem, Relation};
use crate::search::branching::Objective;
use crate::search::job::Job;
use dependents::Dependents;

/// The matrices of a network with more nodes than this would take too much memory.
const MOST_NODES: usize = 2500;
/// The most circuits of one size among which the best described is looked for.
const MOST_RIVALS: usize = 4;

/// A linear constraint that must hold.
type Linear<'p> = (&'p LinearExpr, Relation);

/// The problem, seen from one of its circuits.
struct Reader<'p> {
    problem: &'p Problem,
    successors: &'p [Var],
    /// The number of routes, if the constraint is `routes`.
    count: Option<Var>,
    /// Whether it is `subcircuit`.
    may_skip: bool,
    nodes: usize,
    dependents: Dependents<'p>,
    /// By variable: the linear constraints in which it stands.
    linears: Vec<Vec<Linear<'p>>>,
}

/// The network of the largest `circuit`, `subcircuit` or `routes`, if there is one.
pub(super) fn read(
    problem: &Problem,
    objective: Option<Objective>,
    job: Job,
) -> Result<Option<Network>, Error> {
    let Some(reader) = Reader::new(problem) else { return Ok(None) };
    let (mut chains, label_lists) = reader.chains(job)?;
    let mut network = Network {
        successors: reader.successors.to_vec(),
        costs: Matrix::new(reader.nodes, |_, _| 0.0),
        ..Network::default()
    };
    reader.read_fleet(&mut network, &chains, &label_lists);
    if network.visits.len() < 3 {
        return Ok(None);
    }
    job.poll()?;
    reader.read_limits(&network, &mut chains);
    reader.read_requests(&mut network, &chains);
    reader.read_costs(&mut network, &mut chains, objective);
    job.poll()?;
    reader.forbid_arcs(&mut network);
    network.dormant = chains.into_iter().map(|chain| chain.dimension).collect();
    fleet::find_kinds(&mut network);
    network.presences = reader.presences(&network);
    network.is_suspect = reader.suspects();
    Ok(Some(network))
}

impl<'p> Reader<'p> {
    fn new(problem: &'p Problem) -> Option<Self> {
        let mut tours = Vec::from_iter(problem.globals().filter_map(|arguments| match arguments {
            Arguments::Circuit(successors) => Some((successors, None, false)),
            Arguments::Subcircuit(successors) => Some((successors, None, true)),
            Arguments::Routes { successors, count } => Some((successors, Some(count), false)),
            _ => None,
        }));
        let largest =
            tours.iter().map(|tour| tour.0.len()).max().filter(|&size| size < MOST_NODES)?;
        tours.retain(|tour| tour.0.len() == largest);
        // A model may have a redundant circuit of the predecessors, on which less depends.
        let described =
            tours.into_iter().take(MOST_RIVALS).rev().map(|(successors, count, may_skip)| {
                let nodes = largest + usize::from(count.is_some());
                let dependents = Dependents::new(problem, successors, nodes);
                Self {
                    problem,
                    successors,
                    count,
                    may_skip,
                    nodes,
                    dependents,
                    linears: Vec::new(),
                }
            });
        let reader = described.max_by_key(|reader| reader.dependents.len())?;
        let mut linears = vec![Vec::new(); problem.var_count()];
        for constraint in problem.constraints.iter().filter(|own| own.is_unconditional()) {
            if let Kind::Linear(expr, relation) = &constraint.kind {
                expr.terms.iter().for_each(|term| linears[term.1.index()].push((expr, *relation)));
            }
        }
        Some(Self { linears, ..reader })
    }

    /// The successors that the domain of a node has.
    fn targets(&self, from: Node) -> impl Iterator<Item = Node> + use<'p> {
        let (domain, last) = (self.problem.domain(self.successors[from]), self.nodes as i64 - 1);
        domain
            .intervals()
            .flat_map(move |(min, max)| min.max(0)..=max.min(last))
            .map(|to| to as Node)
    }

    /// Whether a node may be its own successor, which only `subcircuit` allows.
    fn is_optional(&self, node: Node) -> bool {
        self.may_skip && self.problem.domain(self.successors[node]).contains(node as i64)
    }

    /// The variables `y`, each with the least `c` for which one constraint says `sign · x + c ≤ sign · y`.
    fn differences(&self, x: Var, sign: i64) -> impl Iterator<Item = (Var, f64)> {
        self.linears[x.index()].iter().filter_map(move |&(expr, relation)| {
            let [a, b] = expr.terms[..] else { return None };
            let (own, other) = if a.1 == x { (a, b) } else { (b, a) };
            let is_turned = own.0 == -sign && relation == Relation::Equal;
            let is_difference =
                own.0 == -other.0 && relation != Relation::NotEqual && (own.0 == sign || is_turned);
            is_difference.then(|| (other.1, (own.0 * sign) as f64 * expr.constant as f64))
        })
    }

    fn forbid_arcs(&self, network: &mut Network) {
        let dearest =
            |from| network.costs.row(from).iter().fold(0.0, |most, cost| cost.abs().max(most));
        let arcs = self.nodes + network.vehicles.len();
        network.forbidden = 4.0 * arcs as f64 * (0..self.nodes).map(dearest).fold(1.0, f64::max);
        for from in 0..self.successors.len() {
            let (costs, mut row) =
                (network.costs.row_mut(from), vec![network.forbidden; self.nodes]);
            let targets = self.targets(from).filter(|&to| to != from || self.is_optional(from));
            targets.for_each(|to| row[to] = costs[to]);
            costs.copy_from_slice(&row);
        }
    }

    fn presences(&self, network: &Network) -> Vec<(Node, Var, [i64; 2])> {
        let presence = |x: Var| {
            let node = self.dependents.node(x).filter(|&node| self.is_optional(node))?;
            let row = (self.problem.bounds(x) == (0, 1)).then(|| self.dependents.row(x))?;
            let tells = self.targets(node).all(|to| to == node || row[to] != row[node]);
            let absent = row[node] as i64;
            (tells && network.visits.contains(&node)).then_some((node, x, [absent, 1 - absent]))
        };
        self.problem.vars().filter_map(presence).collect()
    }

    fn suspects(&self) -> Vec<bool> {
        let mut mentions = vec![0; self.nodes];
        for constraint in &self.problem.constraints {
            constraint.for_each_var(|x| {
                self.dependents.node(x).into_iter().for_each(|node| mentions[node] += 1)
            });
        }
        let is_open = |&node: &Node| self.problem.value(self.successors[node]).is_none();
        let mut sorted =
            Vec::from_iter((0..self.successors.len()).filter(is_open).map(|node| mentions[node]));
        sorted.sort_unstable();
        let usual = sorted.get(sorted.len() / 2).copied().unwrap_or(0);
        mentions.into_iter().map(|own| own > usual).collect()
    }
}
