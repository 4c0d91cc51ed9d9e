//! Vans, and the visits that they make.
//!
#![doc = include_str!("../../docs/rustdoc-links.txt")]
#![doc = include_str!("../../docs/routing.md")]

mod model;
mod plan;
mod validation;

use std::ops::RangeInclusive;

use fd_runtime::Error;

use crate::Store;
pub use plan::Plan;

/// A vehicle that makes one tour, or stays unused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Van {
    start: usize,
    end: usize,
    capacity: Option<i64>,
    shift: Option<(i64, i64)>,
}

impl Van {
    /// A van that leaves from this place and comes back to it, and can carry any load.
    pub fn new(depot: usize) -> Self {
        Self { start: depot, end: depot, capacity: None, shift: None }
    }

    /// Its tour ends at another place.
    pub fn ends_at(self, place: usize) -> Self {
        Self { end: place, ..self }
    }

    /// It never has more than this on board.
    pub fn capacity(self, capacity: i64) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// It leaves and ends its tour within these times.
    ///
    /// By default the shift begins at 0, and is long enough to make all the visits after the latest
    /// time that any window or shift names. Give a shift if constraints of your own can delay a van
    /// for longer.
    pub fn shift(self, times: RangeInclusive<i64>) -> Self {
        Self { shift: Some(times.into_inner()), ..self }
    }
}

/// A stop that one van makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Visit {
    place: usize,
    demand: i64,
    service: i64,
    window: Option<(i64, i64)>,
    is_optional: bool,
}

impl Visit {
    /// A visit to this place, which must be made and takes no time. Several visits may share a place.
    pub fn new(place: usize) -> Self {
        Self { place, demand: 0, service: 0, window: None, is_optional: false }
    }

    /// The van brings this much from its depot, and leaves it here.
    pub fn demand(self, demand: i64) -> Self {
        Self { demand, ..self }
    }

    /// The van stays for this long.
    pub fn service(self, duration: i64) -> Self {
        Self { service: duration, ..self }
    }

    /// The service begins within these times. A van that is early waits.
    pub fn window(self, times: RangeInclusive<i64>) -> Self {
        Self { window: Some(times.into_inner()), ..self }
    }

    /// The visit may be left out. [`Plan::presence`] tells whether it is made.
    pub fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
struct Shipment {
    pickup: usize,
    delivery: usize,
    amount: i64,
}

type Matrix = Vec<Vec<i64>>;

fn matrix(rows: impl IntoIterator<Item: AsRef<[i64]>>) -> Matrix {
    rows.into_iter().map(|row| row.as_ref().to_vec()).collect()
}

/// The data of a routing problem. [`post`](Self::post) turns it into variables and constraints.
///
/// Places, vans, visits and shipments each count from 0, in the order in which they are given.
#[derive(Clone, Debug)]
#[must_use = "a routing problem does nothing until it is posted"]
pub struct Routing {
    distances: Matrix,
    travel_times: Option<Matrix>,
    vans: Vec<Van>,
    visits: Vec<Visit>,
    shipments: Vec<Shipment>,
}

impl Routing {
    /// `distances[a][b]` is the length of the way from place `a` to place `b`. It need not be that
    /// of the way back.
    pub fn new(
        distances: impl IntoIterator<Item: AsRef<[i64]>>,
        vans: impl IntoIterator<Item = Van>,
        visits: impl IntoIterator<Item = Visit>,
    ) -> Self {
        Self {
            distances: matrix(distances),
            travel_times: None,
            vans: vans.into_iter().collect(),
            visits: visits.into_iter().collect(),
            shipments: Vec::new(),
        }
    }

    /// How long the way between each two places takes. By default that is its distance.
    pub fn travel_times(self, times: impl IntoIterator<Item: AsRef<[i64]>>) -> Self {
        Self { travel_times: Some(matrix(times)), ..self }
    }

    /// Adds shipments. Each is the visit at which it is picked up, the visit at which it is
    /// delivered, and its amount.
    ///
    /// One van makes both visits, in that order, or both are left out.
    pub fn shipments(mut self, shipments: impl IntoIterator<Item = (usize, usize, i64)>) -> Self {
        let shipment = |(pickup, delivery, amount)| Shipment { pickup, delivery, amount };
        self.shipments.extend(shipments.into_iter().map(shipment));
        self
    }

    /// Adds the variables and constraints to a store.
    ///
    /// Data that makes no sense is an [`Error::InvalidItem`], which names the row, van, visit or
    /// shipment, or an [`Error::UnequalLengths`]. The store is then unchanged. As with any
    /// constraint, [`Error::Inconsistent`] says that there is no plan.
    pub fn post(&self, store: &mut Store) -> Result<Plan, Error> {
        self.validate()?;
        model::post(self, store)
    }
}
