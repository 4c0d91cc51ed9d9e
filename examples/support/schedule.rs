//! The schedule of some jobs as a Gantt chart, in text and in SVG.

use crate::gantt::gantt;
use crate::svg::{colour, document, label, line, rectangle};

const WIDTH: f64 = 1000.0;
const ROW_HEIGHT: f64 = 22.0;

/// A task: its start, its duration, and its job, from 0.
pub type Bar = (i64, i64, usize);

/// A name, and some tasks that do not overlap.
pub type Row = (String, Vec<Bar>);

/// A line for each row, under a ruler from 0 to `end`. Each job has a letter.
pub fn text(rows: &[Row], end: i64) -> String {
    let lettered = |&(start, length, job): &Bar| (start, length, (b'A' + (job % 26) as u8).into());
    gantt(
        &Vec::from_iter(
            rows.iter().map(|row| (row.0.clone(), row.1.iter().map(lettered).collect())),
        ),
        end,
    )
}

/// The same as a picture. Each job has a colour, and its number, from 1, where that fits.
pub fn picture(title: &str, rows: &[Row], end: i64) -> String {
    let left = 20.0 + 7.0 * rows.iter().map(|row| row.0.len()).max().unwrap_or(0) as f64;
    let x = |time: i64| left + WIDTH * time as f64 / end.max(1) as f64;
    let y = |row: usize| 36.0 + ROW_HEIGHT * row as f64;
    let round_steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
    let step = round_steps.into_iter().find(|step| end <= 12 * step).unwrap_or(end);
    let mut elements = Vec::new();
    for time in (0..=end).step_by(step as usize) {
        elements.push(line([[x(time), y(0)], [x(time), y(rows.len()) + 4.0]], "#ddd", 1.0));
        elements.push(label([x(time), y(rows.len()) + 14.0], "middle", &time.to_string()));
    }
    for (row, (name, bars)) in rows.iter().enumerate() {
        let middle = y(row) + ROW_HEIGHT / 2.0;
        elements.push(label([left - 8.0, middle], "end", name));
        for &(start, length, job) in bars.iter().filter(|bar| bar.1 > 0) {
            let (width, number) = (x(start + length) - x(start), (job + 1).to_string());
            let edge = if width > 4.0 { "white" } else { "none" };
            let size = [width, ROW_HEIGHT - 4.0];
            elements.push(rectangle([x(start), y(row) + 2.0], size, &colour(job, 0.72), edge));
            if width > 2.0 + 7.0 * number.len() as f64 {
                elements.push(label([x(start) + width / 2.0, middle], "middle", &number));
            }
        }
    }
    document([left + WIDTH + 30.0, y(rows.len()) + 30.0], title, &elements)
}
