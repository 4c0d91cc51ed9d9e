//! Some cities, and the format of TSPLIB, by Reinelt. It has lines such as `DIMENSION: 10`, and
//! sections of numbers.

use std::collections::HashMap;

use crate::fields::{Fields, rows};

/// The model has a number for each two cities.
const MOST_CITIES: usize = 5000;

#[derive(Debug, PartialEq)]
pub struct Cities {
    pub distances: Vec<Vec<i64>>,
    /// Where to draw each, if the file says so.
    pub points: Option<Vec<[f64; 2]>>,
}

/// By keyword: the rest of its line, and the rows of numbers under it.
struct Entries<'t>(HashMap<String, (Fields<'t>, Vec<Fields<'t>>)>);

impl<'t> Entries<'t> {
    fn new(text: &'t str) -> Result<Self, String> {
        let (mut entries, mut keyword) = (HashMap::<_, (_, Vec<_>)>::new(), String::new());
        for mut row in rows(text) {
            let section = entries.get_mut(&keyword).filter(|_| keyword.ends_with("_SECTION"));
            let is_keyword = |field: &str| field.starts_with(char::is_alphabetic);
            if let Some(section) = section.filter(|_| !is_keyword(row.rest.as_slice()[0])) {
                section.1.push(row);
                continue;
            }
            keyword = row.word("a keyword")?.to_uppercase();
            if entries.contains_key(&keyword) && (keyword.contains('_') || keyword == "DIMENSION") {
                return Err(row.error(format!("`{keyword}` comes a second time")));
            }
            entries.insert(keyword.clone(), (row, Vec::new()));
        }
        Ok(Self(entries))
    }

    fn take(&mut self, keyword: &str) -> Result<(Fields<'t>, Vec<Fields<'t>>), String> {
        self.0.remove(keyword).ok_or(format!("it has no `{keyword}`"))
    }

    fn points(&mut self, section: &str, count: usize) -> Result<Vec<[f64; 2]>, String> {
        let ((heading, rows), mut points) = (self.take(section)?, vec![None; count]);
        for mut row in rows {
            let city = row.index("the number of a city", 1..=count)?;
            if points[city - 1].replace(row.point()?).is_some() {
                return Err(row.error(format!("city {city} comes a second time")));
            }
            row.end("the coordinates")?;
        }
        let missing = |city| heading.error(format!("this section lacks city {city} of {count}"));
        (1..).zip(points).map(|(city, point)| point.ok_or_else(|| missing(city))).collect()
    }

    fn matrix(&mut self, count: usize) -> Result<Vec<Vec<i64>>, String> {
        let (mut format, _) = self.take("EDGE_WEIGHT_FORMAT")?;
        let name = format.word("the format")?.to_uppercase();
        // The columns of one triangle are the rows of the other.
        let is_given: fn(&usize, &usize) -> bool = match name.as_str() {
            "FULL_MATRIX" => |_, _| true,
            "UPPER_ROW" | "LOWER_COL" => usize::lt,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => usize::le,
            "LOWER_ROW" | "UPPER_COL" => usize::gt,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => usize::ge,
            _ => return Err(format.error(format!("{name:?} is no format of a matrix"))),
        };
        let ((heading, rows), mut distances) =
            (self.take("EDGE_WEIGHT_SECTION")?, vec![vec![0; count]; count]);
        let all = (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
        let mut cells = all.filter(|(from, to)| is_given(from, to));
        for mut row in rows {
            while row.rest.len() > 0 {
                let extra = || row.error(format!("more distances than {count} cities have"));
                let (from, to) = cells.next().ok_or_else(extra)?;
                distances[from][to] = row.amount("a distance")?;
                if name != "FULL_MATRIX" {
                    distances[to][from] = distances[from][to];
                }
            }
        }
        match cells.count() {
            0 => Ok(distances),
            lacking => Err(heading.error(format!("this section lacks {lacking} of its distances"))),
        }
    }
}

/// Kilometres on the globe. A coordinate is whole degrees, and after the point minutes.
fn geographic(a: [f64; 2], b: [f64; 2]) -> f64 {
    #[expect(clippy::approx_constant, reason = "the published lengths rest on this value")]
    let radians = |x: f64| 3.141592 * (x.trunc() + 5.0 * x.fract() / 3.0) / 180.0;
    let [a, b] = [a, b].map(|point| point.map(radians));
    let (across, along, sum) = ((a[1] - b[1]).cos(), (a[0] - b[0]).cos(), (a[0] + b[0]).cos());
    let cosine = 0.5 * ((1.0 + across) * along - (1.0 - across) * sum);
    (6378.388 * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor()
}

fn squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}

pub fn parse(text: &str) -> Result<Cities, String> {
    let text = text.replace(':', " ");
    let mut entries = Entries::new(&text)?;
    if let Ok((mut row, _)) = entries.take("TYPE")
        && let name = row.word("the type")?.to_uppercase()
        && !["TSP", "ATSP"].contains(&name.as_str())
    {
        return Err(row.error(format!("the type must be TSP or ATSP, and is {name:?}")));
    }
    if let Ok((row, _)) = entries.take("FIXED_EDGES_SECTION") {
        return Err(row.error("this example does not read fixed edges"));
    }
    let (mut dimension, _) = entries.take("DIMENSION")?;
    let count = dimension.index("the number of cities", 1..=MOST_CITIES)?;
    dimension.end("the number of cities")?;
    let (mut kind, _) = entries.take("EDGE_WEIGHT_TYPE")?;
    let name = kind.word("the type of the distances")?.to_uppercase();
    let distance: fn([f64; 2], [f64; 2]) -> f64 = match name.as_str() {
        "EUC_2D" => |a, b| squared(a, b).sqrt().round(),
        "CEIL_2D" => |a, b| squared(a, b).sqrt().ceil(),
        "ATT" => |a, b| (squared(a, b) / 10.0).sqrt().ceil(),
        "MAN_2D" => |a, b| ((a[0] - b[0]).abs() + (a[1] - b[1]).abs()).round(),
        "MAX_2D" => |a, b| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()).round(),
        "GEO" => geographic,
        "EXPLICIT" => {
            let section = "DISPLAY_DATA_SECTION";
            let points = entries.0.contains_key(section).then(|| entries.points(section, count));
            return Ok(Cities { distances: entries.matrix(count)?, points: points.transpose()? });
        }
        _ => {
            let known = "EUC_2D, CEIL_2D, ATT, MAN_2D, MAX_2D, GEO and EXPLICIT";
            return Err(kind.error(format!("{name:?} is none of {known}")));
        }
    };
    let mut points = entries.points("NODE_COORD_SECTION", count)?;
    let row = |&from: &[f64; 2]| points.iter().map(|&to| distance(from, to) as i64).collect();
    let distances = points.iter().map(row).collect();
    if name == "GEO" {
        // The latitude comes first, and belongs on the upward axis.
        points.iter_mut().for_each(|point| point.reverse());
    }
    Ok(Cities { distances, points: Some(points) })
}
