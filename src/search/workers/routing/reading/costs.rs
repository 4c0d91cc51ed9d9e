//! Follows the constraints that define the objective down to the variables that the network knows.

use fd_runtime::{Literal, Var};

use super::super::network::{Network, Node};
use super::Reader;
use super::chains::Chain;
use crate::constraints::global::Arguments;
use crate::problem::{Kind, LinearExpr, Relation};
use crate::search::branching::Objective;
use crate::support::hash::{Map, Set};

fn add_row(costs: &mut [f64], weight: f64, row: impl IntoIterator<Item = f64>) {
    costs.iter_mut().zip(row).for_each(|(cost, item)| *cost += weight * item);
}

impl Reader<'_> {
    pub(super) fn read_costs(
        &self,
        network: &mut Network,
        chains: &mut [Chain],
        objective: Option<Objective>,
    ) {
        let (openers, depot) = (self.openers(), self.nodes - 1);
        let mut weights =
            Map::from_iter(chains.iter().flat_map(|chain| chain.list).map(|&x| (x, 0.0)));
        let mut open =
            Vec::from_iter(objective.map(|objective| (objective.cost(1) as f64, objective.var)));
        let mut used = Set::default();
        while let Some((weight, x)) = open.pop() {
            if let Some(node) = self.dependents.node(x) {
                add_row(network.costs.row_mut(node), weight, self.dependents.row(x));
            } else if let Some(&(node, gain)) = openers.get(&x) {
                network.costs.row_mut(depot)[node] += gain * weight;
            } else if self.count == Some(x) {
                add_row(network.costs.row_mut(depot), weight, vec![1.0; depot]);
            } else if let Some(own) = weights.get_mut(&x) {
                *own += weight;
            } else if let Some((expr, own)) = self.definition(x, weight, &used) {
                let others = expr.terms.iter().filter(|term| term.1 != x);
                open.extend(others.map(|&(other, y)| (-weight * other as f64 / own, y)));
                used.insert(std::ptr::from_ref(expr));
            }
        }
        chains.iter_mut().for_each(|chain| read_duration(network, chain, &weights));
        // The objective may be one that is not understood, such as the latest return. Short routes
        // tend to serve any.
        let is_flat =
            (0..self.nodes).all(|from| network.costs.row(from).iter().all(|&cost| cost == 0.0));
        let has_distances =
            |chain: &&Chain| chain.dimension.transits.iter().any(|row| row.len() > 1);
        if let Some(Chain { dimension, leaving, .. }) =
            chains.iter().find(has_distances).filter(|_| is_flat)
        {
            for from in (0..self.nodes).filter(|&from| leaving[from].is_some()) {
                add_row(
                    network.costs.row_mut(from),
                    1.0,
                    (0..self.nodes).map(|to| dimension.transit(from, to)),
                );
            }
        }
    }

    /// The largest constraint that is not used yet and keeps `weight · x` from falling, and the
    /// coefficient of `x` in it.
    fn definition(
        &self,
        x: Var,
        weight: f64,
        used: &Set<*const LinearExpr>,
    ) -> Option<(&LinearExpr, f64)> {
        let usable = self.linears[x.index()].iter().filter_map(|&(expr, relation)| {
            let own = expr.terms.iter().find(|term| term.1 == x)?.0 as f64;
            let is_equation = relation == Relation::Equal;
            // An inequality of two variables is more likely to be one part of a maximum.
            let is_bound =
                relation == Relation::AtMost && own * weight < 0.0 && expr.terms.len() > 3;
            let is_usable = (is_equation || is_bound) && !used.contains(&std::ptr::from_ref(expr));
            is_usable.then_some((is_equation, expr, own))
        });
        usable
            .max_by_key(|(is_equation, expr, _)| (*is_equation, expr.terms.len()))
            .map(|own| (own.1, own.2))
    }

    /// The variables that tell whether a visit of `routes` is the first of its route, with what
    /// they gain if it is.
    ///
    /// The depot has no successor, so a model finds the first visits by counting their predecessors.
    fn openers(&self) -> Map<Var, (Node, f64)> {
        let (mut counts, successors) = (Map::default(), Set::from_iter(self.successors));
        for arguments in self.problem.globals().filter(|_| self.count.is_some()) {
            if let Arguments::Count { items, value, times } = arguments
                && items.len() == successors.len()
                && items.iter().all(|x| successors.contains(x))
                && let Some(node) =
                    self.problem.value(value).and_then(|node| Node::try_from(node).ok())
                && node < successors.len()
            {
                counts.insert(times, (node, -1.0));
            }
        }
        let truths = Vec::from_iter(self.problem.constraints.iter().filter_map(|constraint| {
            let Kind::Linear(expr, relation) = &constraint.kind else { return None };
            let ([(coefficient, x)], truth) = (&expr.terms[..], constraint.holds) else {
                return None;
            };
            let &(node, _) = counts.get(x).filter(|_| truth.var() != Literal::TRUE.var())?;
            let [first, later] = [0, *coefficient].map(|term| {
                f64::from(relation.holds(expr.constant + i128::from(term)) == truth.is_positive())
            });
            Some((truth.var(), (node, first - later)))
        }));
        counts.extend(truths);
        counts
    }
}

/// If the objective charges for a dimension at the end of each vehicle, it charges for each transit
/// and for waiting.
fn read_duration(network: &mut Network, chain: &mut Chain, weights: &Map<Var, f64>) {
    let Chain { list, leaving, dimension } = chain;
    let weight = |node: Node| list.get(node).map_or(0.0, |x| dimension.sign as f64 * weights[x]);
    let rate = network.vehicles.iter().map(|own| weight(own.end)).fold(f64::INFINITY, f64::min);
    if rate <= 0.0 || network.vehicles.iter().any(|own| leaving[own.start].is_none()) {
        return;
    }
    if network.vehicles.iter().any(|own| weight(own.start) < 0.0) {
        dimension.starts_late = true;
    } else {
        dimension.starts_late = false;
        for own in network.vehicles.iter().filter(|own| own.start != own.end) {
            dimension.windows[own.start].1 = dimension.windows[own.start].0;
        }
    }
    dimension.waiting_cost = rate;
    for from in (0..leaving.len()).filter(|&from| leaving[from].is_some()) {
        let transit = |to: Node| if to == from { 0.0 } else { dimension.transit(from, to) };
        add_row(network.costs.row_mut(from), rate, (0..leaving.len()).map(transit));
    }
}
