//! Checks some tours without the solver.

use super::instance::Instance;

/// The length of one van's tour, which lists the places of its customers, or the rule that it breaks.
pub fn tour_length(
    instance: &Instance,
    distances: &[Vec<i64>],
    tour: &[usize],
) -> Result<i64, String> {
    let Instance { places, shipments, capacity, .. } = instance;
    let mut load: i64 = tour.iter().map(|&place| places[place].demand).sum();
    let (mut at, mut time, mut length) = (0, places[0].open, 0);
    for (stop, &to) in tour.iter().chain(&[0]).enumerate() {
        time = places[to].open.max(time + distances[at][to]);
        if load > *capacity || time > places[to].close {
            return Err(format!("a van is overloaded or late on its way to place {to}"));
        }
        (length, time, load, at) =
            (length + distances[at][to], time + places[to].service, load - places[to].demand, to);
        for &(pickup, delivery, amount) in shipments.iter().filter(|own| own.0 == to || own.1 == to)
        {
            if !tour[..=stop].contains(&pickup) || !tour[stop..].contains(&delivery) {
                return Err(format!("no van goes from place {pickup} to place {delivery}"));
            }
            load += if to == pickup { amount } else { -amount };
        }
    }
    Ok(length)
}

/// The length of some tours, which must serve each customer once.
pub fn length(instance: &Instance, tours: &[Vec<usize>]) -> Result<i64, String> {
    let (mut served, distances) = (tours.concat(), instance.distances());
    served.sort_unstable();
    if !served.into_iter().eq(1..instance.places.len()) || tours.len() > instance.vans {
        return Err("the vans do not serve each customer once, or are too many".to_owned());
    }
    tours.iter().map(|tour| tour_length(instance, &distances, tour)).sum()
}
