//! `clpfd::routing` against a plain enumeration of the plans, and its errors.

use clpfd::prelude::*;
use clpfd::routing::{Plan, Routing, Van, Visit};

type Tours = Vec<Vec<usize>>;
const PLACES: usize = 4;

/// Seeded numbers, each below a limit.
pub fn numbers(mut state: u64) -> impl FnMut(usize) -> usize {
    move |limit| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % limit
    }
}

struct Vehicle {
    start: usize,
    end: usize,
    capacity: Option<i64>,
    shift: Option<(i64, i64)>,
}

struct Stop {
    place: usize,
    demand: i64,
    service: i64,
    window: Option<(i64, i64)>,
    is_optional: bool,
}

struct Case {
    distances: [[i64; PLACES]; PLACES],
    times: Option<[[i64; PLACES]; PLACES]>,
    vehicles: Vec<Vehicle>,
    stops: Vec<Stop>,
    shipments: Vec<(usize, usize, i64)>,
}

impl Case {
    /// Many of its numbers are 0, and its ways keep no triangle inequality.
    fn new(seed: u64) -> Self {
        let below = &mut numbers(seed);
        let [distances, times] =
            [(); 2].map(|()| [[0; PLACES]; PLACES].map(|row| row.map(|_| below(6) as i64)));
        let times = (below(2) == 0).then_some(times);
        let [vehicles, stops] = [1 + below(3), below(6)];
        let span = |below: &mut dyn FnMut(usize) -> usize, width: usize| {
            (below(3) == 0)
                .then(|| below(9) as i64 - 2)
                .map(|open| (open, open + below(width) as i64))
        };
        let vehicles = Vec::from_iter((0..vehicles).map(|_| Vehicle {
            start: below(PLACES),
            end: below(PLACES),
            capacity: (below(3) > 0).then(|| below(8) as i64),
            shift: span(below, 25),
        }));
        let stops = Vec::from_iter((0..stops).map(|_| Stop {
            place: below(PLACES),
            demand: below(3) as i64,
            service: below(2) as i64,
            window: span(below, 12),
            is_optional: below(3) == 0,
        }));
        let count = if stops.is_empty() { 0 } else { below(3) };
        let shipments =
            (0..count).map(|_| (below(stops.len()), below(stops.len()), below(4) as i64));
        let shipments = shipments.filter(|own| own.0 != own.1).collect();
        Self { distances, times, vehicles, stops, shipments }
    }

    fn post(&self, store: &mut Store) -> Result<Plan, Error> {
        let vans = self.vehicles.iter().map(|own| {
            let van = Van::new(own.start).ends_at(own.end);
            let van = own.capacity.map_or(van, |capacity| van.capacity(capacity));
            own.shift.map_or(van, |(from, to)| van.shift(from..=to))
        });
        let visits = self.stops.iter().map(|own| {
            let visit = Visit::new(own.place).demand(own.demand).service(own.service);
            let visit = own.window.map_or(visit, |(from, to)| visit.window(from..=to));
            if own.is_optional { visit.optional() } else { visit }
        });
        let routing = Routing::new(self.distances, vans, visits).shipments(self.shipments.clone());
        self.times.into_iter().fold(routing, Routing::travel_times).post(store)
    }

    /// The length of one van's tour, if it can drive that.
    fn drive(&self, van: &Vehicle, tour: &[usize]) -> Option<i64> {
        let (times, (mut time, last)) =
            (self.times.unwrap_or(self.distances), van.shift.unwrap_or((0, i64::MAX)));
        let (mut at, mut length) = (van.start, 0);
        for done in 0..=tour.len() {
            let (behind, ahead) = tour.split_at(done);
            let carried = self
                .shipments
                .iter()
                .filter(|own| behind.contains(&own.0) && ahead.contains(&own.1));
            let load: i64 = ahead
                .iter()
                .map(|&own| self.stops[own].demand)
                .chain(carried.map(|own| own.2))
                .sum();
            let stop = ahead.first().map(|&own| &self.stops[own]);
            let (to, (open, close)) = (
                stop.map_or(van.end, |own| own.place),
                stop.and_then(|own| own.window).unwrap_or((i64::MIN, last)),
            );
            if !tour.is_empty() {
                (time, length) = (open.max(time + times[at][to]), length + self.distances[at][to]);
            }
            if time > close || van.capacity.is_some_and(|capacity| load > capacity) {
                return None;
            }
            (time, at) = (time + stop.map_or(0, |own| own.service), to);
        }
        let place = |visit: usize| tour.iter().position(|&own| own == visit);
        let is_kept = |&(from, to, _): &(usize, usize, i64)| {
            place(from).is_some() == place(to).is_some() && place(from) <= place(to)
        };
        self.shipments.iter().all(is_kept).then_some(length)
    }

    /// Each plan, with its length, in order.
    fn plans(&self) -> Vec<(Tours, i64)> {
        let mut all = vec![vec![Vec::new(); self.vehicles.len()]];
        for (visit, stop) in self.stops.iter().enumerate() {
            let mut longer = if stop.is_optional { all.clone() } else { Vec::new() };
            for tours in &all {
                for (van, tour) in tours.iter().enumerate() {
                    for place in 0..=tour.len() {
                        longer.push(tours.clone());
                        longer.last_mut().unwrap()[van].insert(place, visit);
                    }
                }
            }
            all = longer;
        }
        all.sort();
        let length = |tours: &Tours| {
            self.vehicles
                .iter()
                .zip(tours)
                .map(|(van, tour)| self.drive(van, tour))
                .sum::<Option<_>>()
        };
        all.into_iter().filter_map(|tours| length(&tours).map(|length| (tours, length))).collect()
    }
}

#[test]
fn each_plan_is_listed_exactly_once() {
    let mut total = 0;
    for seed in 0..300 {
        let (case, mut store, mut listed) = (Case::new(seed), Store::new(), Vec::new());
        match case.post(&mut store) {
            Err(error) => assert_eq!(error, Error::Inconsistent),
            Ok(plan) => {
                let [length, used] =
                    [&plan.length, &plan.vans_used].map(|term| store.define(term).unwrap());
                for solution in
                    store.labeling(&[plan.first.clone(), plan.next.clone()].concat()).all().unwrap()
                {
                    let tours = plan.tours(&solution);
                    assert_eq!(
                        solution[used],
                        tours.iter().filter(|tour| !tour.is_empty()).count() as i64
                    );
                    for visit in 0..case.stops.len() {
                        let van = tours.iter().position(|tour| tour.contains(&visit));
                        assert_eq!(solution[plan.presence[visit]], i64::from(van.is_some()));
                        assert_eq!(solution[plan.van[visit]], van.unwrap_or(tours.len()) as i64);
                    }
                    listed.push((tours, solution[length]));
                }
            }
        }
        listed.sort();
        assert_eq!(listed, case.plans(), "seed {seed}");
        total += listed.len();
    }
    assert!(total > 3000, "{total}");
}

#[test]
fn the_automatic_search_finds_the_best_plan_under_a_side_rule() {
    let mut proposed = 0;
    for seed in 300..600 {
        let (case, mut store) = (Case::new(seed), Store::new());
        let (Ok(plan), visits @ 3..) = (case.post(&mut store), case.stops.len()) else { continue };
        // Visit 0 is not just before visit 1 unless visit 2 is on the first van.
        let is_allowed = |tours: &Tours| {
            tours[0].contains(&2)
                || !tours.iter().any(|tour| tour.windows(2).any(|leg| leg == [0, 1]))
        };
        let cost = |(tours, length): (Tours, i64)| {
            length
                + 3 * tours.iter().filter(|tour| !tour.is_empty()).count() as i64
                + 5 * (visits - tours.concat().len()) as i64
        };
        let least = case.plans().into_iter().filter(|plan| is_allowed(&plan.0)).map(cost).min();
        let _ = store.post(clpfd! { plan.next[0] #= 1 #==> plan.van[2] #= 0 });
        let objective = term! { plan.length + 3 * plan.vans_used + 5 * sum(1 - made for made in &plan.presence) };
        let best = store.solve().seed(seed).minimize(objective).unwrap();
        assert_eq!(best.map(|best| best.objective), least, "seed {seed}");
        proposed +=
            store.workers().iter().filter(|own| own.name == "routing" && own.solutions > 0).count();
    }
    assert!(proposed > 30, "{proposed}");
}

#[test]
fn a_van_can_be_kept_waiting_by_a_constraint_on_times() {
    let mut store = Store::new();
    let visits = [Visit::new(1).service(2), Visit::new(1).window(20..=30)];
    let plan = Routing::new([[0, 5], [7, 0]], [Van::new(0)], visits).post(&mut store).unwrap();
    store.post(clpfd! { plan.time[1] + 4 #<= plan.time[0] }).unwrap();
    let best =
        store.solve().minimize(term! { 2 * plan.arrival[0] - plan.departure[0] }).unwrap().unwrap();
    let times =
        best.solution.values(&[plan.departure[0], plan.time[1], plan.time[0], plan.arrival[0]]);
    assert_eq!((plan.tours(&best.solution), times), (vec![vec![1, 0]], vec![15, 20, 24, 33]));
}

#[test]
#[expect(clippy::reversed_empty_ranges, reason = "those are the mistakes")]
fn bad_data_is_named_and_leaves_the_store_alone() {
    let (square, van, visit) = ([[0, 1], [1, 0]], Van::new(0), Visit::new(1));
    let with_van = |own| Routing::new(square, [van, own], [visit]);
    let with_visit = |own| Routing::new(square, [van], [visit, own]);
    for (routing, message) in [
        (
            Routing::new([&[0, 1][..], &[1]], [van], []),
            "the distances from place 1: the row is too short",
        ),
        (Routing::new([[0, 1]], [van], []), "the distances from place 0: the row is too long"),
        (
            Routing::new([[0, 1], [-1, 0]], [van], []),
            "the distances from place 1: one of them is negative",
        ),
        (
            with_van(van).travel_times([[0]]),
            "the distances and the travel times differ in length: 2 and 1",
        ),
        (
            with_van(van).travel_times([[0, i64::MAX]; 2]),
            "the travel times from place 0: one of them",
        ),
        (Routing::new(square, [], [visit]), "a routing problem needs at least one van"),
        (with_van(Van::new(2)), "van 1: its depot has no row"),
        (with_van(van.ends_at(2)), "van 1: the place where it ends has no row"),
        (with_van(van.capacity(-1)), "van 1: its capacity is negative"),
        (with_van(van.shift(5..=4)), "van 1: its shift is empty"),
        (with_visit(Visit::new(2)), "visit 1: its place has no row"),
        (with_visit(visit.demand(-1)), "visit 1: its demand is negative"),
        (with_visit(visit.service(-1)), "visit 1: its service time is negative"),
        (with_visit(visit.window(5..=4)), "visit 1: its window is empty"),
        (with_visit(visit.window(5..=i64::MAX)), "visit 1: its window reaches beyond"),
        (
            with_visit(visit).shipments([(0, 1, 1), (2, 1, 1)]),
            "shipment 1: its pickup is an unknown visit",
        ),
        (with_visit(visit).shipments([(0, 2, 1)]), "shipment 0: its delivery is an unknown visit"),
        (
            with_visit(visit).shipments([(1, 1, 1)]),
            "shipment 0: its pickup and its delivery are the same",
        ),
        (with_visit(visit).shipments([(0, 1, -1)]), "shipment 0: its amount is negative"),
    ] {
        let mut store = Store::new();
        let error = routing.post(&mut store).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
        assert_eq!(store.context().vars().len(), 0);
    }
}
