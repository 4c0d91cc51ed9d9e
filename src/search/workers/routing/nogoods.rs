//! What the search learns from the plans that the whole model refuses.
//!
//! A side rule may be any constraint, so it is not read. Propagation in the user's store finds a
//! few facts of the refused plan that cannot hold together, as in QuickXplain (Junker, 2004), and
//! the search avoids those from then on.

use std::mem::discriminant;

use fd_runtime::{Error, Var};

use super::network::{Network, Node, Tours};
use crate::parameters::Parameters;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fact {
    Arc(Node, Node),
    Vehicle(Node, usize),
    /// Whether a visit is made.
    Presence(Node, bool),
}

impl Fact {
    pub fn node(self) -> Node {
        let (Self::Arc(node, _) | Self::Vehicle(node, _) | Self::Presence(node, _)) = self;
        node
    }
}

/// A fact, and the value of a variable that states it.
pub(super) type Stated = (Fact, (Var, i64));

/// The successors that make these tours.
pub(super) fn arcs(network: &Network, tours: &Tours) -> Vec<Stated> {
    let mut next = vec![None; network.nodes()];
    network.visits.iter().for_each(|&node| next[node] = Some(node));
    for (vehicle, visits) in network.vehicles.iter().zip(tours) {
        let stops = [&[vehicle.start], &visits[..], &[vehicle.end]].concat();
        stops.windows(2).for_each(|arc| next[arc[0]] = Some(arc[1]));
    }
    let stated =
        |(from, &x): (Node, &Var)| next[from].map(|to| (Fact::Arc(from, to), (x, to as i64)));
    network.successors.iter().enumerate().filter_map(stated).collect()
}

/// The sets of facts among which a conflict is looked for, in turn. A nogood of the earlier ones
/// rules out more plans.
pub(super) fn levels(network: &Network, tours: &Tours, arcs: Vec<Stated>) -> [Vec<Stated>; 4] {
    let mut vehicle_of = vec![None; network.nodes()];
    for (vehicle, visits) in tours.iter().enumerate() {
        visits.iter().for_each(|&node| vehicle_of[node] = Some(vehicle));
    }
    let presences = network.presences.iter().map(|&(node, x, values)| {
        let is_made = vehicle_of[node].is_some();
        (Fact::Presence(node, is_made), (x, values[usize::from(is_made)]))
    });
    let vehicles = network.visits.iter().filter_map(|&node| {
        let (labels, vehicle) = network.labels.as_ref().zip(vehicle_of[node])?;
        Some((Fact::Vehicle(node, vehicle), (labels.vars[node], labels.values[vehicle])))
    });
    let suspects = arcs.iter().copied().filter(|arc| network.is_suspect[arc.0.node()]);
    // Under tight windows the vehicles imply most arcs, so a rule on arcs would be blamed on them,
    // once for each numbering.
    [presences.collect(), suspects.collect(), vehicles.collect(), arcs]
}

pub(super) enum Conflict {
    /// No solution has all these facts.
    Whole(Vec<Fact>),
    /// These are some of the facts of a conflict that is too large to be worth finding.
    Partial(Vec<Fact>),
}

/// A conflict among some facts, if propagation sees one. `first_refused` gives the first value that
/// it refuses.
pub(super) fn conflict(
    mut open: Vec<Stated>,
    parameters: &Parameters,
    mut first_refused: impl FnMut(&[(Var, i64)]) -> Result<Option<usize>, Error>,
) -> Result<Option<Conflict>, Error> {
    let mut found = Vec::<Stated>::new();
    let facts = |found: &[Stated]| found.iter().map(|own| own.0).collect();
    loop {
        let values = Vec::from_iter(found.iter().chain(&open).map(|own| own.1));
        let Some(refused) = first_refused(&values)? else { return Ok(None) };
        let Some(place) = refused.checked_sub(found.len()) else {
            return Ok(Some(Conflict::Whole(facts(&found))));
        };
        if found.len() == parameters.longest_route_nogood {
            return Ok(Some(Conflict::Partial(facts(&found))));
        }
        found.push(open[place]);
        open.truncate(place);
    }
}

/// Facts that should not hold together, and what it costs if they do.
pub(super) struct Nogood {
    pub facts: Vec<Fact>,
    pub penalty: f64,
}

pub(super) struct Nogoods {
    /// Those that were read come first, and are never forgotten.
    pub all: Vec<Nogood>,
    read: usize,
    /// By node: the places of those with a fact about it.
    about: Vec<Vec<usize>>,
}

impl Nogoods {
    pub fn new(network: &Network) -> Self {
        let mut all = Vec::new();
        for &(a, b) in &network.apart {
            all.extend((0..network.vehicles.len()).map(|vehicle| Nogood {
                facts: vec![Fact::Vehicle(a, vehicle), Fact::Vehicle(b, vehicle)],
                penalty: network.forbidden,
            }));
        }
        let mut nogoods = Self { read: all.len(), all, about: vec![Vec::new(); network.nodes()] };
        nogoods.index();
        nogoods
    }

    pub fn learnt(&self) -> usize {
        self.all.len() - self.read
    }

    fn index(&mut self) {
        self.about.iter_mut().for_each(Vec::clear);
        for (place, nogood) in self.all.iter().enumerate() {
            nogood.facts.iter().for_each(|fact| self.about[fact.node()].push(place));
        }
    }

    /// Adds to the penalty of some facts. The oldest nogood is forgotten if there are too many.
    pub fn add(&mut self, facts: Vec<Fact>, penalty: f64, parameters: &Parameters) {
        if let Some(known) = self.all.iter_mut().find(|known| known.facts == facts) {
            known.penalty += penalty;
            return;
        }
        self.all.push(Nogood { facts, penalty });
        if self.all.len() > self.read + parameters.route_nogoods {
            self.all.remove(self.read);
        }
        self.index();
    }

    pub fn violated(&self, holds: impl Fn(Fact) -> bool) -> impl Iterator<Item = &Nogood> {
        self.all.iter().filter(move |nogood| nogood.facts.iter().all(|&fact| holds(fact)))
    }

    pub fn penalty(&self, holds: impl Fn(Fact) -> bool) -> f64 {
        self.violated(holds).map(|nogood| nogood.penalty).sum()
    }

    /// The penalty of the nogoods that some new facts complete. Each replaces the fact of its kind
    /// about its node.
    #[inline]
    pub fn added_penalty(&self, new: &[Fact], holds: impl Fn(Fact) -> bool) -> f64 {
        let is_replaced = |fact: Fact| {
            new.iter()
                .any(|own| discriminant(own) == discriminant(&fact) && own.node() == fact.node())
        };
        let will_hold = |fact: &Fact| new.contains(fact) || holds(*fact) && !is_replaced(*fact);
        let mut penalty = 0.0;
        for (earlier, fact) in new.iter().enumerate() {
            for nogood in self.about[fact.node()].iter().map(|&place| &self.all[place]) {
                let is_first = !new[..earlier].iter().any(|own| nogood.facts.contains(own));
                if nogood.facts.contains(fact) && is_first && nogood.facts.iter().all(will_hold) {
                    penalty += nogood.penalty;
                }
            }
        }
        penalty
    }
}
