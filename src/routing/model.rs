//! States a routing problem as one giant tour (Kilby and Shaw, "Vehicle routing", 2006).
//!
//! The nodes are the visits, then an end for each van, and then a start for each van. The end of
//! one van leads to the start of the next, so all the tours make one circuit. Whatever accumulates
//! along a tour is a list of variables by node, with a constraint between each node's item and the
//! item at its successor.

use fd_runtime::{Error, Var};

use super::{Matrix, Plan, Routing, Van};
use crate::global::{circuit, element, subcircuit};
use crate::{Store, Term, clpfd, term};

struct GiantTour<'r> {
    routing: &'r Routing,
    /// By node.
    successors: Vec<Var>,
    /// By node: 0 for a visit that is left out, and else 1.
    presence: Vec<Var>,
}

pub(super) fn post(routing: &Routing, store: &mut Store) -> Result<Plan, Error> {
    let tour = GiantTour::new(routing, store)?;
    let (visits, starts) = (routing.visits.len(), tour.start(0));
    let legs = tour.legs(store, &routing.distances)?;
    let van = tour.vans(store)?;
    let times = match &routing.travel_times {
        Some(times) => tour.legs(store, times).and_then(|legs| tour.times(store, &legs))?,
        None => tour.times(store, &legs)?,
    };
    tour.keep_within_capacities(store)?;
    tour.order_shipments(store, &van)?;
    let first = tour.successors[starts..].to_vec();
    let vans_used = first.iter().zip(visits..).map(|(&x, end)| term! { (x #!= end) }).sum();
    Ok(Plan {
        first,
        next: tour.successors[..visits].to_vec(),
        presence: tour.presence[..visits].to_vec(),
        van: van[..visits].to_vec(),
        time: times[..visits].to_vec(),
        departure: times[starts..].to_vec(),
        arrival: times[visits..starts].to_vec(),
        length: legs.iter().map(|leg| leg.1).sum::<Term>(),
        vans_used,
    })
}

impl<'r> GiantTour<'r> {
    fn new(routing: &'r Routing, store: &mut Store) -> Result<Self, Error> {
        let (visits, vans) = (routing.visits.len(), routing.vans.len());
        let mut successors = store.vars(visits, 0..visits + vans);
        successors.extend((0..vans).map(|van| store.var([visits + vans + (van + 1) % vans])));
        for van in 0..vans {
            successors.push(store.var(Vec::from_iter((0..visits).chain([visits + van]))));
        }
        let mut presence = vec![store.var([1]); successors.len()];
        for (node, visit) in routing.visits.iter().enumerate() {
            let next = successors[node];
            if visit.is_optional {
                presence[node] = store.define(term! { (next #!= node) })?;
            } else {
                store.post(clpfd! { next #!= node })?;
            }
        }
        let may_skip = routing.visits.iter().any(|visit| visit.is_optional);
        store.post(if may_skip { subcircuit(&successors) } else { circuit(&successors) })?;
        Ok(Self { routing, successors, presence })
    }

    fn end(&self, van: usize) -> usize {
        self.routing.visits.len() + van
    }

    fn start(&self, van: usize) -> usize {
        self.end(van) + self.routing.vans.len()
    }

    /// The nodes that a van drives away from, which are all but the ends.
    fn origins(&self) -> impl Iterator<Item = usize> + use<> {
        (0..self.end(0)).chain(self.start(0)..self.successors.len())
    }

    /// For each origin, the node and a variable for the cell of the matrix that leads to its successor.
    fn legs(&self, store: &mut Store, matrix: &Matrix) -> Result<Vec<(usize, Var)>, Error> {
        let Routing { vans, visits, .. } = self.routing;
        let places = visits.iter().map(|visit| visit.place).chain(vans.iter().map(|van| van.end));
        let places = Vec::from_iter(places.chain(vans.iter().map(|van| van.start)));
        let leg = |from: usize| {
            let targets = &places[..self.start(0)];
            let mut row = Vec::from_iter(targets.iter().map(|&to| matrix[places[from]][to]));
            // Neither a visit that is left out nor a van that is unused adds a leg.
            row[if from < visits.len() { from } else { from - vans.len() }] = 0;
            let next = self.successors[from];
            Ok((from, store.define(term! { element(row, next) })?))
        };
        self.origins().map(leg).collect()
    }

    /// By node: its van.
    fn vans(&self, store: &mut Store) -> Result<Vec<Var>, Error> {
        let Routing { vans, visits, .. } = self.routing;
        let none = vans.len();
        let most = |is_optional| if is_optional { none } else { none - 1 };
        let mut van = Vec::from_iter(visits.iter().map(|own| store.var(0..=most(own.is_optional))));
        van.extend((0..2 * none).map(|depot| store.var([depot % none])));
        for from in self.origins() {
            store.post(element(&van, self.successors[from], van[from]))?;
        }
        for node in (0..visits.len()).filter(|&node| visits[node].is_optional) {
            let (is_made, own) = (self.presence[node], van[node]);
            store.post(clpfd! { is_made #<==> own #!= none })?;
        }
        Ok(van)
    }

    /// By node: when its service begins.
    fn times(&self, store: &mut Store, legs: &[(usize, Var)]) -> Result<Vec<Var>, Error> {
        let Routing { vans, visits, .. } = self.routing;
        let named = visits.iter().map(|visit| visit.window).chain(vans.iter().map(|van| van.shift));
        let latest = named.flatten().map(|times| times.1).fold(0, i64::max);
        let work = visits.iter().map(|visit| visit.service);
        let work = work.chain(legs.iter().map(|leg| store.max(leg.1)));
        let horizon = work.fold(latest, i64::saturating_add);
        let shifts = Vec::from_iter(vans.iter().map(|van| van.shift.unwrap_or((0, horizon))));
        let any_time =
            shifts.iter().fold(shifts[0], |all, own| (all.0.min(own.0), all.1.max(own.1)));
        let windows = visits.iter().map(|visit| visit.window.unwrap_or(any_time));
        let windows = windows.chain(shifts.iter().chain(&shifts).copied());
        let times = Vec::from_iter(windows.map(|(open, close)| store.var(open..=close)));
        for &(from, leg) in legs {
            let service = visits.get(from).map_or(0, |visit| visit.service);
            let (own, is_made, next) = (times[from], self.presence[from], self.successors[from]);
            store.post(clpfd! { own + service * is_made + leg #<= element(times, next) })?;
        }
        Ok(times)
    }

    /// Makes the item at each origin's successor greater than its own by its step. A visit that is
    /// left out takes no step.
    fn accumulate(
        &self,
        store: &mut Store,
        list: &[Var],
        step: impl Fn(usize) -> i64,
    ) -> Result<(), Error> {
        self.origins().try_for_each(|from| {
            let (own, is_made, next) = (list[from], self.presence[from], self.successors[from]);
            store.post(clpfd! { own + step(from) * is_made #= element(list, next) })
        })
    }

    /// It counts the free room on arrival, and not the load, since a capacity then belongs to the
    /// end of its van alone.
    fn keep_within_capacities(&self, store: &mut Store) -> Result<(), Error> {
        let Routing { vans, visits, shipments, .. } = self.routing;
        let mut unloaded = Vec::from_iter(visits.iter().map(|visit| visit.demand));
        let total = unloaded.iter().chain(shipments.iter().map(|own| &own.amount)).sum::<i64>();
        for shipment in shipments {
            unloaded[shipment.pickup] -= shipment.amount;
            unloaded[shipment.delivery] += shipment.amount;
        }
        let capacity = |van: &Van| van.capacity.unwrap_or(total).min(total);
        if vans.iter().all(|van| capacity(van) == total) {
            return Ok(());
        }
        let mut room = store.vars(visits.len(), 0..=vans.iter().map(capacity).fold(0, i64::max));
        room.extend(vans.iter().map(|van| store.var([capacity(van)])));
        room.extend(vans.iter().map(|van| store.var(0..=capacity(van))));
        self.accumulate(store, &room, |node| unloaded.get(node).copied().unwrap_or(0))
    }

    /// Times cannot tell the order of two visits, since a leg may take no time. So the stops of
    /// each tour are counted.
    fn order_shipments(&self, store: &mut Store, van: &[Var]) -> Result<(), Error> {
        let Routing { vans, visits, shipments, .. } = self.routing;
        if shipments.is_empty() {
            return Ok(());
        }
        let mut rank = store.vars(self.start(0), 1..=visits.len() + 1);
        rank.extend(vec![store.var([0]); vans.len()]);
        self.accumulate(store, &rank, |_| 1)?;
        shipments.iter().try_for_each(|shipment| {
            let (pickup, delivery) = (shipment.pickup, shipment.delivery);
            store.post(clpfd! { van[pickup] #= van[delivery], rank[pickup] #< rank[delivery] })
        })
    }
}
