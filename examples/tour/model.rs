//! The successors of the cities make a circuit, and each is the index of a distance.

use clpfd::Term;
use clpfd::prelude::*;

use super::tsplib::Cities;

/// The city after each city, and the length of the tour.
pub fn post(
    store: &mut Store,
    Cities { distances, .. }: &Cities,
) -> Result<(Vec<Var>, Term), Error> {
    let next = store.vars(distances.len(), 0..distances.len());
    store.post(circuit(&next))?;
    let length = term! { sum(element(distances[city], next[city]) for city in 0..next.len()) };
    Ok((next, length))
}
