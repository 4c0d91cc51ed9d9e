use std::time::Duration;

use super::{Instance, VILLAGE, check, parse, solve};

/// Two shipments along a road, which do not fit into the van together.
const ROAD: &str = "1\t10\t1
0 0 0 0 0 100 0 0 0
1 1 0 6 0 100 1 0 3
2 2 0 6 0 100 1 0 4
3 3 0 -6 0 100 1 1 0
4 4 0 -6 0 100 1 2 0";

/// The least cost, by dynamic programming over the sets of customers. Without shipments, no late
/// tour can be extended.
fn least_cost(instance: &Instance, penalty: i64) -> i64 {
    let (sets, distances) = (1usize << (instance.places.len() - 1), instance.distances());
    let (mut shortest, mut open) = (vec![i64::MAX / 9; sets], vec![(0, Vec::new())]);
    while let Some((set, tour)) = open.pop() {
        let Ok(length) = check::tour_length(instance, &distances, &tour) else { continue };
        shortest[set] = shortest[set].min(length);
        let others = (1..instance.places.len()).filter(|place| !tour.contains(place));
        open.extend(others.map(|place| (set | 1 << (place - 1), [&tour[..], &[place]].concat())));
    }
    let mut least = Vec::from_iter((0..sets).map(|set| penalty * i64::from(set.count_ones())));
    for _ in 0..instance.vans {
        let splits = |set: usize| (0..=set).filter(move |own| own & !set == 0);
        let best = |set| splits(set).map(|own| shortest[own] + least[set ^ own]).min().unwrap();
        least = (0..sets).map(best).collect();
    }
    least[sets - 1]
}

#[test]
fn the_routes_are_as_short_as_dynamic_programming_finds() {
    let instance = parse(VILLAGE).unwrap();
    let (best, tours) = solve(&instance, None, Duration::MAX).unwrap();
    assert_eq!(best.objective, least_cost(&instance, 1 << 40));
    assert_eq!(check::length(&instance, &tours), Ok(best.objective));
}

#[test]
fn with_a_penalty_the_far_customers_are_left_out() {
    let instance = Instance { vans: 2, ..parse(VILLAGE).unwrap() };
    let (best, tours) = solve(&instance, Some(130), Duration::MAX).unwrap();
    assert_eq!(best.objective, least_cost(&instance, 130));
    assert!((1..9).contains(&tours.concat().len()));
}

#[test]
fn a_shipment_is_delivered_before_the_next_is_picked_up() {
    let instance = parse(ROAD).unwrap();
    let (best, tours) = solve(&instance, None, Duration::MAX).unwrap();
    assert_eq!((best.objective, tours), (10_000, vec![vec![1, 3, 2, 4]]));
    for broken in [vec![1, 2, 3, 4], vec![3, 1, 2, 4], vec![1, 3]] {
        assert!(check::length(&instance, &[broken]).is_err());
    }
}

#[test]
fn a_bad_file_names_its_line_and_the_cause() {
    for (text, message) in [
        (
            VILLAGE.replace("30          60", "70          60"),
            "line 12: expected a due date that is not",
        ),
        (
            VILLAGE.replace("6       20", "60      20"),
            "line 15: expected a demand within the capacity",
        ),
        (
            VILLAGE.replace("    4       19", "    5       19"),
            "line 14: expected the number of the place",
        ),
        (ROAD.replace("1 1 0\n", "1 2 0\n"), "line 3: places 1 and 3 do not name"),
        (ROAD.replace("3 0 -6", "3 0 -5"), "line 3: place 3 must deliver what place 1 picks up"),
        (ROAD.replace("1 0 4", "1"), "line 4: it ends where the number of its pickup should be"),
        (String::new(), "there is no instance in it"),
    ] {
        let error = parse(&text).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
