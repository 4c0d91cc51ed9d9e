//! A roster as a table, in text and in SVG.

use crate::check::{Roster, is_refused, present};
use crate::instance::Instance;
use crate::svg::{colour, document, label, line, rectangle};

const WEEKDAYS: [&str; 7] = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];
const ROW_HEIGHT: f64 = 20.0;
const ALARM: &str = "#b91c1c";

fn widest<'a>(names: impl Iterator<Item = &'a String>) -> usize {
    names.map(|name| name.chars().count()).fold(2, usize::max)
}

/// A line for each person. A `!` marks a day on which a request of theirs is refused.
pub fn text(instance: &Instance, roster: &Roster) -> String {
    let margin = widest(instance.staff.iter().map(|person| &person.name));
    let width = widest(instance.shifts.iter().map(|shift| &shift.name));
    let mut cells =
        vec![Vec::from_iter((0..instance.days).map(|day| WEEKDAYS[day % 7].to_owned()))];
    let name =
        |shift: &Option<usize>| shift.map_or("·", |shift| &instance.shifts[shift].name).to_owned();
    cells.extend(roster.iter().map(|own| own.iter().map(name).collect()));
    for request in instance.requests.iter().filter(|request| is_refused(request, roster)) {
        cells[1 + request.person][request.day] = name(&roster[request.person][request.day]) + "!";
    }
    let names = [""].into_iter().chain(instance.staff.iter().map(|person| person.name.as_str()));
    let row = |(name, cells): (&str, Vec<String>)| {
        let cells = String::from_iter(cells.iter().map(|cell| format!("{cell:0$}", width + 1)));
        format!("{name:margin$}  {}\n", cells.trim_end())
    };
    names.zip(cells).map(row).collect()
}

/// Each shift has a colour, and a refused request has a red frame. The last row counts the people
/// that each day lacks.
pub fn picture(title: &str, instance: &Instance, roster: &Roster) -> String {
    let left = 20.0 + 7.5 * widest(instance.staff.iter().map(|person| &person.name)).max(7) as f64;
    let width = 10.0 + 8.0 * widest(instance.shifts.iter().map(|shift| &shift.name)) as f64;
    let corner =
        |day: usize, row: usize| [left + width * day as f64, 56.0 + ROW_HEIGHT * row as f64];
    let centred = |[x, y]: [f64; 2], text: &str| {
        label([x + width / 2.0, y + ROW_HEIGHT / 2.0], "middle", text)
    };
    let cell = |[x, y]: [f64; 2], fill: &str, stroke: &str| {
        rectangle([x + 1.0, y + 1.0], [width - 2.0, ROW_HEIGHT - 2.0], fill, stroke)
    };
    let (mut elements, last) = (Vec::new(), roster.len());
    let names = instance.staff.iter().map(|person| person.name.as_str()).chain(["lacking"]);
    for (row, name) in names.enumerate() {
        elements.push(label([left - 8.0, corner(0, row)[1] + ROW_HEIGHT / 2.0], "end", name));
    }
    for day in 0..instance.days {
        let [x, top] = corner(day, 0);
        elements.push(centred([x, top - ROW_HEIGHT], WEEKDAYS[day % 7]));
        for (row, own) in roster.iter().enumerate() {
            let free = if day % 7 >= 5 { "#e5e5e5" } else { "#f5f5f5" };
            let fill = own[day].map_or(free.to_owned(), |shift| colour(shift, 0.75));
            elements.push(cell(corner(day, row), &fill, "none"));
            elements.extend(
                own[day].map(|shift| centred(corner(day, row), &instance.shifts[shift].name)),
            );
        }
        let covers = instance.cover.iter().filter(|cover| cover.day == day);
        let lacking: i64 =
            covers.map(|own| (own.wanted - present(roster, day, own.shift)).max(0)).sum();
        elements.extend((lacking > 0).then(|| centred(corner(day, last), &lacking.to_string())));
    }
    elements.push(line([corner(0, last), corner(instance.days, last)], "#222", 1.0));
    for request in instance.requests.iter().filter(|request| is_refused(request, roster)) {
        elements.push(cell(corner(request.day, request.person), "none", ALARM));
    }
    let [right, bottom] = corner(instance.days, last + 1);
    elements.push(label(
        [12.0, bottom + 14.0],
        "start",
        "A red frame marks a request that is refused.",
    ));
    document([right.max(420.0) + 16.0, bottom + 32.0], title, &elements)
}
