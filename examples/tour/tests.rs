use std::time::Duration;

use super::{TOWN, check, parse, solve};

#[test]
fn no_order_of_the_stops_is_shorter() {
    fn shortest(distances: &[Vec<i64>], from: usize, seen: u32) -> i64 {
        let open = (1..distances.len()).filter(|to| seen >> to & 1 == 0);
        let ways = open.map(|to| distances[from][to] + shortest(distances, to, seen | 1 << to));
        ways.min().unwrap_or(distances[from][0])
    }

    let cities = parse(TOWN).unwrap();
    let (best, next) = solve(&cities, Duration::MAX).unwrap();
    assert_eq!(best.objective, shortest(&cities.distances, 0, 1));
    assert_eq!(check::length(&cities, &next), Ok(best.objective));
    assert!(check::length(&cities, &[1, 0, 3, 4, 5, 6, 7, 8, 9, 2]).is_err());
}

#[test]
fn each_type_of_distance_is_rounded_in_its_own_way() {
    // One degree and thirty minutes of the equator are 166.99 km.
    for (kind, point, expected) in [
        ("EUC_2D", "2 4", 4),
        ("CEIL_2D", "2 4", 5),
        ("ATT", "2 4", 2),
        ("MAN_2D", "2 4", 6),
        ("MAX_2D", "2.0e0 -4", 4),
        ("GEO", "0 1.30", 167),
    ] {
        let text =
            format!("DIMENSION : 2\nEDGE_WEIGHT_TYPE:{kind}\nNODE_COORD_SECTION\n2 {point}\n1 0 0");
        assert_eq!(parse(&text).unwrap().distances[0][1], expected, "{kind}");
    }
}

fn explicit(format: &str, cells: &str) -> String {
    format!(
        "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{cells}"
    )
}

#[test]
fn each_format_of_a_matrix_gives_the_same_distances() {
    for (format, cells) in [
        ("FULL_MATRIX", "0 1 2\n1 0 3 2\n3 0"),
        ("UPPER_ROW", "1 2 3"),
        ("LOWER_ROW", "1\n2 3"),
        ("UPPER_DIAG_ROW", "0 1 2 0 3 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 3 0"),
    ] {
        assert_eq!(
            parse(&explicit(format, cells)).unwrap().distances,
            [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
        );
    }
}

#[test]
fn a_bad_file_names_its_line_and_the_cause() {
    for (text, message) in [
        (TOWN.replace("3 4 9", "3 4 north"), "line 9: expected a y coordinate"),
        (TOWN.replace("3 4 9", "2 4 9"), "line 9: city 2 comes a second time"),
        (TOWN.replace("3 4 9\n", ""), "line 6: this section lacks city 3 of 10"),
        (TOWN.replace("MAN_2D", "XRAY1"), "line 5: \"XRAY1\" is none of EUC_2D"),
        (TOWN.replace("TYPE: TSP", "TYPE: CVRP"), "line 3: the type must be TSP or ATSP"),
        (explicit("UPPER_ROW", "1 2"), "line 4: this section lacks 1 of its distances"),
        (explicit("UPPER_ROW", "1 2 3 4"), "line 5: more distances than 3 cities have"),
        (String::new(), "it has no `DIMENSION`"),
    ] {
        let error = parse(&text).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}
