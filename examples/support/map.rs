//! Tours as a map.

use crate::svg::{colour, document, label, line, rectangle};

const SIDE: f64 = 760.0;
const MARGIN: f64 = 24.0;
/// More places than this leave no room for their numbers.
const MOST_NUMBERED: usize = 60;

/// Each tour lists the places that it passes. Place 0 is drawn as the depot, and has the number
/// `first_number`.
pub fn map(title: &str, points: &[[f64; 2]], tours: &[Vec<usize>], first_number: usize) -> String {
    let along = |axis: usize| points.iter().map(move |point| point[axis]);
    let least = [0, 1].map(|axis| along(axis).fold(f64::MAX, f64::min));
    let spans = [0, 1].map(|axis| along(axis).fold(f64::MIN, f64::max) - least[axis]);
    let zoom = SIDE / spans[0].max(spans[1]).max(1e-9);
    let height = zoom * spans[1] + 3.0 * MARGIN;
    // North is up, where a picture counts downward.
    let at = |place: usize| {
        let [x, y] = points[place];
        [MARGIN + zoom * (x - least[0]), height - MARGIN - zoom * (y - least[1])]
    };
    let mut elements = Vec::new();
    let mut is_visited = vec![false; points.len()];
    for (number, tour) in tours.iter().enumerate() {
        elements.push(line(tour.iter().map(|&place| at(place)), &colour(number, 0.45), 1.6));
        tour.iter().for_each(|&place| is_visited[place] = true);
    }
    for place in (0..points.len()).rev() {
        let ([x, y], fill) = (at(place), if is_visited[place] { "#222" } else { "white" });
        elements.push(match place {
            0 => rectangle([x - 5.0, y - 5.0], [10.0, 10.0], "#222", "white"),
            _ => format!(
                r##"<circle cx="{x:.1}" cy="{y:.1}" r="2.2" fill="{fill}" stroke="#222"/>"##
            ),
        });
        if points.len() <= MOST_NUMBERED {
            elements.push(label([x + 7.0, y - 8.0], "start", &(first_number + place).to_string()));
        }
    }
    document([SIDE + 2.0 * MARGIN, height], title, &elements)
}
