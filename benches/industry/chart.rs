//! The chart of the mean gap over time, with a panel for each kind. Both axes are logarithmic.

use crate::svg::{colour, document, label, line};

const COLUMNS: usize = 4;
const PANEL: [f64; 2] = [190.0, 150.0];
const SPACE: [f64; 2] = [56.0, 58.0];
const SHORTEST: f64 = 0.1;
/// A smaller gap, in percent, is drawn as this.
const LEAST_GAP: f64 = 0.1;

/// `mean_gap` is that of a kind and a solver at a time, unless that solver has no run of the kind.
pub fn gap_over_time(
    kinds: &[&str],
    solvers: &[String],
    limit: f64,
    mean_gap: impl Fn(&str, &str, f64) -> Option<f64>,
) -> String {
    let decades = (limit / SHORTEST).log10().max(1.0);
    let mut elements = Vec::new();
    for (number, solver) in solvers.iter().enumerate() {
        let [x, y] = [SPACE[0] + 160.0 * (number % 5) as f64, 42.0 + 16.0 * (number / 5) as f64];
        elements.push(line([[x, y], [x + 20.0, y]], &colour(number, 0.45), 2.0));
        elements.push(label([x + 26.0, y], "start", solver));
    }
    let corner = |panel: usize| {
        let [column, row] = [panel % COLUMNS, panel / COLUMNS].map(|place| place as f64);
        [SPACE[0] + column * (PANEL[0] + SPACE[0]), 86.0 + row * (PANEL[1] + SPACE[1])]
    };
    for (panel, kind) in kinds.iter().enumerate() {
        let [left, top] = corner(panel);
        let x = |seconds: f64| left + PANEL[0] * (seconds / SHORTEST).log10() / decades;
        let y = |gap: f64| {
            top + PANEL[1] * (100.0 / gap.max(LEAST_GAP)).ln() / (100.0 / LEAST_GAP).ln()
        };
        elements.push(label([left, top - 14.0], "start", &kind.replace('_', " ")));
        for gap in [LEAST_GAP, 1.0, 10.0, 100.0] {
            elements.push(line([[left, y(gap)], [left + PANEL[0], y(gap)]], "#ddd", 1.0));
            elements.push(label([left - 5.0, y(gap)], "end", &format!("{gap}%")));
        }
        let ticks =
            [SHORTEST, 1.0, 10.0, 100.0].into_iter().filter(|&seconds| 2.5 * seconds < limit);
        for seconds in ticks.chain([limit.max(SHORTEST)]) {
            elements.push(label([x(seconds), y(0.0) + 14.0], "middle", &format!("{seconds} s")));
        }
        for (number, solver) in solvers.iter().enumerate() {
            let times =
                (0..=95).map(|step| SHORTEST * 10f64.powf(decades * f64::from(step) / 95.0));
            let points = times.filter_map(|time| Some([x(time), y(mean_gap(kind, solver, time)?)]));
            elements.push(line(points, &colour(number, 0.45), 2.0));
        }
    }
    let width = SPACE[0] / 2.0 + COLUMNS as f64 * (PANEL[0] + SPACE[0]);
    let height = corner(kinds.len().saturating_sub(1))[1] + PANEL[1] + 32.0;
    document([width, height], "The mean gap to the best known cost, over time", &elements)
}
