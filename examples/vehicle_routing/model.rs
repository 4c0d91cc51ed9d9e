//! The instance in the terms of `clpfd::routing`. Visit `i` is at place `i + 1`.

use clpfd::Term;
use clpfd::prelude::*;
use clpfd::routing::{Plan, Routing, Van, Visit};

use super::instance::Instance;

/// The plan, and its cost. If there is a `penalty`, a customer may be left out at that cost.
pub fn post(
    store: &mut Store,
    instance: &Instance,
    penalty: Option<i64>,
) -> Result<(Plan, Term), Error> {
    let depot = &instance.places[0];
    let van = Van::new(0).capacity(instance.capacity).shift(depot.open..=depot.close);
    let visits = instance.places.iter().enumerate().skip(1).map(|(number, place)| {
        let visit = Visit::new(number)
            .demand(place.demand)
            .window(place.open..=place.close)
            .service(place.service);
        if penalty.is_some() { visit.optional() } else { visit }
    });
    let shipments = instance.shipments.iter().map(|&(from, to, amount)| (from - 1, to - 1, amount));
    let routing = Routing::new(instance.distances(), vec![van; instance.vans], visits);
    let plan = routing.shipments(shipments).post(store)?;
    let cost =
        term! { plan.length + penalty.unwrap_or(0) * sum(1 - made for made in &plan.presence) };
    Ok((plan, cost))
}
