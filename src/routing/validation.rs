//! Finds data that makes no sense, before the store is touched.

use fd_runtime::Error;

use super::{Matrix, Routing, Shipment, Van, Visit};

/// The largest magnitude of a number. Sums of a million such numbers still fit into a variable.
const LARGEST: i64 = 1 << 40;

/// Whether an item breaks a rule, and what the error then says.
type Fault = (bool, &'static str);

fn check_each<T, const N: usize>(
    item: &'static str,
    items: &[T],
    faults: impl Fn(&T) -> [Fault; N],
) -> Result<(), Error> {
    (0..).zip(items).try_for_each(|(index, own)| {
        let fault = faults(own).into_iter().find(|fault| fault.0);
        fault.map_or(Ok(()), |(_, why)| Err(Error::InvalidItem { item, index, why }))
    })
}

fn is_no_amount(number: i64) -> bool {
    !(0..=LARGEST).contains(&number)
}

fn is_empty(times: Option<(i64, i64)>) -> bool {
    times.is_some_and(|(open, close)| open > close)
}

fn is_too_far(times: Option<(i64, i64)>) -> bool {
    times.is_some_and(|(open, close)| open < -LARGEST || close > LARGEST)
}

fn check_matrix(item: &'static str, rows: &Matrix) -> Result<(), Error> {
    check_each(item, rows, |row| {
        [
            (row.len() < rows.len(), "the row is too short: the matrix must be square"),
            (row.len() > rows.len(), "the row is too long: the matrix must be square"),
            (row.iter().copied().any(is_no_amount), "one of them is negative, or above 2^40"),
        ]
    })
}

impl Routing {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let (places, visits) = (self.distances.len(), self.visits.len());
        check_matrix("the distances from place", &self.distances)?;
        if let Some(times) = &self.travel_times {
            if times.len() != places {
                let lists = "the distances and the travel times";
                return Err(Error::UnequalLengths { lists, lengths: [places, times.len()] });
            }
            check_matrix("the travel times from place", times)?;
        }
        if self.vans.is_empty() {
            return Err(Error::InvalidArgument("a routing problem needs at least one van"));
        }
        check_each("van", &self.vans, |&Van { start, end, capacity, shift }| {
            [
                (start >= places, "its depot has no row in the distances"),
                (end >= places, "the place where it ends has no row in the distances"),
                (capacity.is_some_and(|capacity| capacity < 0), "its capacity is negative"),
                (is_empty(shift), "its shift is empty: it ends before it begins"),
                (is_too_far(shift), "its shift reaches beyond ±2^40"),
            ]
        })?;
        check_each("visit", &self.visits, |&Visit { place, demand, service, window, .. }| {
            [
                (place >= places, "its place has no row in the distances"),
                (is_no_amount(demand), "its demand is negative, or above 2^40"),
                (is_no_amount(service), "its service time is negative, or above 2^40"),
                (is_empty(window), "its window is empty: it closes before it opens"),
                (is_too_far(window), "its window reaches beyond ±2^40"),
            ]
        })?;
        check_each("shipment", &self.shipments, |&Shipment { pickup, delivery, amount }| {
            [
                (pickup >= visits, "its pickup is an unknown visit: visits count from 0"),
                (delivery >= visits, "its delivery is an unknown visit: visits count from 0"),
                (pickup == delivery, "its pickup and its delivery are the same visit"),
                (is_no_amount(amount), "its amount is negative, or above 2^40"),
            ]
        })
    }
}
