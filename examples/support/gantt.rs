//! A schedule as text.

const WIDEST: i64 = 110;

/// A task: its start, its duration, and the mark that it is drawn with.
pub type Bar = (i64, i64, char);

/// A line for each row of tasks, under a ruler from 0 to `end`.
pub fn gantt(rows: &[(String, Vec<Bar>)], end: i64) -> String {
    let step = (end - 1) / WIDEST + 1;
    let times = || (0..end).step_by(step as usize);
    let margin = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
    let ruler: String = times().step_by(10).map(|time| format!("{time:<10}")).collect();
    let mut chart = format!("{:margin$}  {}", "", ruler.trim_end());
    for (label, bars) in rows {
        let mark = |time| {
            let running =
                bars.iter().find(|&&(start, length, _)| (start..start + length).contains(&time));
            running.map_or('·', |bar| bar.2)
        };
        chart += &format!("\n{label:margin$}  {}", times().map(mark).collect::<String>());
    }
    chart
}
