//! Tasks on a resource. The tests are time-tabling, overload checking, detectable precedences and
//! edge finding, as Baptiste, Le Pape and Nuijten (2001) and Vilím (2004) state them.

use crate::domains::{Atom, Domains, INFINITY, Term};
use crate::formula::{Formula, Global};
use crate::row::Row;

#[derive(Clone, Copy)]
pub struct Task {
    pub start: Term,
    pub length: Term,
    pub demand: Term,
    pub is_present: Atom,
}

impl Task {
    /// One of two tasks takes no time, or they are apart by at least the setup of their order.
    pub fn is_apart(self, other: Self, setups: [i64; 2]) -> Vec<Formula> {
        let ways = [(self, other, setups[0]), (other, self, setups[1])].into_iter().flat_map(
            |(a, b, setup)| {
                let precedes =
                    Formula::at_most(&[a.start, a.length, Term::constant(setup)], b.start);
                [(!a.is_present).into(), a.length.at_most(0).into(), precedes]
            },
        );
        ways.collect()
    }
}

pub enum Capacity {
    Given(Term),
    /// The tasks are rectangles that do not overlap, and these are their places along the other axis. The
    /// capacity is the room that those span.
    Span(Vec<Term>),
}

/// At no time do the tasks that are running demand more than the capacity. That no length, demand or
/// capacity is negative is a constraint of its own.
pub struct Resource {
    pub tasks: Vec<Task>,
    pub capacity: Capacity,
}

/// The least that a task takes, and the bounds of its start.
#[derive(Clone, Copy)]
struct Window {
    start: Term,
    earliest: i128,
    latest: i128,
    length: i128,
    demand: i128,
}

impl Window {
    fn deadline(&self) -> i128 {
        self.latest + self.length
    }

    /// The same with time running backwards.
    fn mirrored(&self) -> Self {
        Self { earliest: -self.deadline(), latest: -(self.earliest + self.length), ..*self }
    }
}

/// Whether the compulsory parts of the tasks exceed the capacity, or leave one of them no start.
fn fails_timetable(tasks: &[Window], capacity: i128, domains: &Domains) -> bool {
    let parts = tasks.iter().filter(|task| task.latest < task.earliest + task.length);
    let changes = parts
        .flat_map(|task| [(task.latest, task.demand), (task.earliest + task.length, -task.demand)]);
    let (mut changes, mut load, mut profile) = (Vec::from_iter(changes), 0, Vec::new());
    changes.sort_unstable();
    for pair in changes.windows(2) {
        load += pair[0].1;
        profile.extend((pair[0].0 < pair[1].0).then_some((pair[0].0, pair[1].0, load)));
    }
    let is_blocked = |task: &Window| {
        let mut start = task.earliest;
        for &(from, to, load) in &profile {
            let is_counted = task.latest <= from && to <= task.earliest + task.length;
            if from >= start + task.length {
                break;
            } else if to > start && load + if is_counted { 0 } else { task.demand } > capacity {
                let Some(next) = domains.next(task.start, to) else { return true };
                start = next;
            }
        }
        false
    };
    tasks.iter().any(|task| task.demand > capacity || is_blocked(task))
}

/// Whether the tasks within some window need more energy than it has. They descend by their earliest starts.
fn is_overloaded(tasks: &[Window], capacity: i128) -> bool {
    tasks.iter().map(Window::deadline).filter(|&deadline| deadline < INFINITY).any(|deadline| {
        let mut energy = 0i128;
        tasks.iter().filter(|task| task.deadline() <= deadline && task.earliest > -INFINITY).any(
            |task| {
                energy = energy.saturating_add(task.length * task.demand);
                capacity.checked_mul(deadline - task.earliest).is_some_and(|room| energy > room)
            },
        )
    })
}

/// The earliest time by which some tasks can all be done, one at a time. They descend by their earliest starts.
fn completion<'t>(tasks: impl Iterator<Item = &'t Window>) -> i128 {
    let add = |(total, end): (i128, i128), task: &Window| {
        (total + task.length, end.max(task.earliest + total + task.length))
    };
    tasks.fold((0, -2 * INFINITY), add).1
}

/// Of tasks that run one at a time: whether one must follow others that cannot be done by its latest start.
fn fails_order(mut tasks: Vec<Window>) -> bool {
    tasks.sort_unstable_by_key(|task| -task.earliest);
    let follows_too_many = |(place, task): (usize, &Window)| {
        let others = tasks.iter().enumerate().filter(|other| other.0 != place).map(|other| other.1);
        completion(others.filter(|other| other.latest < task.earliest + task.length)) > task.latest
    };
    let misses = |deadline: i128| {
        let end = completion(tasks.iter().filter(|task| task.deadline() <= deadline));
        // A task that cannot be done with those by their deadline comes after them all.
        let is_last = |task: &Window| {
            completion(
                tasks.iter().filter(|&own| own.deadline() <= deadline || std::ptr::eq(own, task)),
            ) > deadline
        };
        end > deadline
            || tasks
                .iter()
                .any(|task| task.deadline() > deadline && task.latest < end && is_last(task))
    };
    tasks.iter().enumerate().any(follows_too_many) || tasks.iter().map(Window::deadline).any(misses)
}

impl Resource {
    fn most_capacity(&self, domains: &Domains) -> i128 {
        match &self.capacity {
            Capacity::Given(capacity) => domains.max(*capacity),
            Capacity::Span(places) => {
                let ends = places
                    .iter()
                    .zip(&self.tasks)
                    .map(|(&at, task)| domains.max(at) + domains.max(task.demand));
                ends.max().unwrap_or(0)
                    - places.iter().map(|&at| domains.min(at)).min().unwrap_or(0)
            }
        }
    }
}

impl Global for Resource {
    fn scope(&self) -> Vec<Term> {
        let tasks = self
            .tasks
            .iter()
            .flat_map(|task| [task.start, task.length, task.demand, task.is_present.var.into()]);
        match &self.capacity {
            Capacity::Given(capacity) => tasks.chain([*capacity]).collect(),
            Capacity::Span(places) => tasks.chain(places.iter().copied()).collect(),
        }
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let (capacity, mut tasks) = (self.most_capacity(domains), Vec::new());
        for task in self.tasks.iter().filter(|task| domains.is_true(task.is_present)) {
            let ((earliest, latest), length, demand) =
                (domains.bounds(task.start), domains.min(task.length), domains.min(task.demand));
            tasks.extend((length > 0 && demand > 0).then_some(Window {
                start: task.start,
                earliest,
                latest,
                length,
                demand,
            }));
        }
        if capacity > INFINITY / 2 {
            return false;
        } else if fails_timetable(&tasks, capacity, domains) {
            return true;
        }
        let large = Vec::from_iter(tasks.iter().copied().filter(|task| 2 * task.demand > capacity));
        tasks.sort_unstable_by_key(|task| -task.earliest);
        large.len() < tasks.len() && is_overloaded(&tasks, capacity)
            || fails_order(large.iter().map(Window::mirrored).collect())
            || fails_order(large)
    }

    /// Two tasks that a known row speaks of are apart, if they cannot run together.
    fn consequences(&self, domains: &Domains, known: &[Row]) -> Vec<Formula> {
        let mut named = Vec::from_iter(self.tasks.iter().filter(|task| {
            known.iter().any(|row| {
                row.terms.iter().any(|term| [task.start.var, task.length.var].contains(&term.1.var))
            }) || !known.is_empty() && domains.value(task.start).is_some()
        }));
        named.sort_by_key(|task| domains.value(task.start).is_some());
        let (capacity, mut pairs) = (self.most_capacity(domains), Vec::new());
        for (place, &&a) in named.iter().enumerate().take(8) {
            let clash = |b: &&&Task| {
                capacity < INFINITY / 2 && domains.min(a.demand) + domains.min(b.demand) > capacity
            };
            pairs.extend(
                named[place + 1..]
                    .iter()
                    .filter(clash)
                    .map(|&&b| Formula::Any(a.is_apart(b, [0, 0]))),
            );
        }
        pairs
    }
}
