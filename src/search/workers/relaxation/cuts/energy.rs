//! Cuts for the resources of a schedule.
//!
//! The *head* of a task is its earliest start, and its *tail* is how long before the makespan it
//! must end. The work that the tasks must do within a window fits its length times the capacity
//! (Erschler and Lopez, 1990). Tasks also cannot all start early: the sum of their middles,
//! weighted by their work, is least if they fill the resource one after another (Queyranne, 1993).

use fd_runtime::{Context, Error, Var};

use super::super::program::{Affine, Program, Sum};
use super::{LEAST_VIOLATION, Round};
use crate::constraints::arithmetic::Function;
use crate::constraints::global::{Arguments, Tasks};
use crate::problem::{Column, Kind, Problem, Relation};
use crate::search::branching::Objective;
use crate::support::hash::Map;
use crate::support::sort::Sort;

/// Times, demands and capacities beyond this are left out, so that no product of them overflows.
const LARGEST: i64 = 1 << 32;
/// The most heads, and the most tails, at which a window begins or ends.
const MOST_ENDS: usize = 12;

struct Task {
    start: Option<Affine>,
    presence: Affine,
    /// The least of each.
    length: i64,
    demand: i64,
    head: i64,
    tail: i64,
}

pub(super) struct Resource {
    tasks: Vec<Task>,
    capacity: i64,
    /// What the tails are measured from, which is 0 if there is no makespan, and its least value.
    end: (Affine, i64),
}

/// `x + length + lag ≤ y`, as `(x, length, lag)` by `y`. A length is a variable, which may be left
/// out for its least value.
type Predecessors = Map<Var, Vec<(Var, Option<Var>, i64)>>;

fn predecessors(problem: &Problem) -> Predecessors {
    let mut all = Predecessors::default();
    for constraint in problem.constraints.iter().filter(|own| own.is_unconditional()) {
        let mut add = |x, length, lag, y| all.entry(y).or_default().push((x, length, lag));
        match &constraint.kind {
            Kind::Linear(expr, relation)
                if *relation != Relation::NotEqual && expr.constant.abs() < LARGEST.into() =>
            {
                for sign in [1, -1].into_iter().take(1 + usize::from(*relation == Relation::Equal))
                {
                    let with = |wanted: i64| {
                        Vec::from_iter(
                            expr.terms
                                .iter()
                                .filter(|term| term.0 == wanted)
                                .map(|term| term.1)
                                .take(3),
                        )
                    };
                    match (
                        &with(sign)[..],
                        &with(-sign)[..],
                        expr.terms.len(),
                        sign * expr.constant as i64,
                    ) {
                        (&[x], &[y], 2, lag) => add(x, None, lag, y),
                        (&[a, b], &[y], 3, lag) => [(a, b), (b, a)]
                            .into_iter()
                            .for_each(|(x, length)| add(x, Some(length), lag, y)),
                        _ => {}
                    }
                }
            }
            Kind::Function(own) if own.function == Function::Max => {
                own.arguments.into_iter().for_each(|x| add(x, None, 0, own.result));
            }
            Kind::Global(global) => {
                if let Arguments::Extremum { sign: 1, items, result } = global.arguments() {
                    items.iter().for_each(|&x| add(x, None, 0, result));
                }
            }
            _ => {}
        }
    }
    all
}

/// By a variable, or the sum of two: how far it lies before the makespan at least.
type Tails = Map<(Var, Option<Var>), i64>;

/// The longest paths to `end`, as far as a few passes find them.
fn tails(problem: &Problem, end: Var, least: impl Fn(Var) -> i64) -> Tails {
    let (all, mut tails) = (predecessors(problem), Map::from_iter([((end, None), 0)]));
    let (mut waiting, mut patience) = (std::collections::VecDeque::from([end]), 16 * all.len());
    while let Some(y) = waiting.pop_front().filter(|_| patience > 0) {
        patience -= 1;
        for &(x, length, lag) in all
            .get(&y)
            .into_iter()
            .flatten()
            .filter(|own| own.1.is_none_or(|x| least(x).abs() < LARGEST))
        {
            let tail = tails[&(y, None)] + lag;
            for (key, tail) in [((x, None), tail + length.map_or(0, &least)), ((x, length), tail)] {
                if tail.abs() < LARGEST && tails.get(&key).is_none_or(|&known| known < tail) {
                    tails.insert(key, tail);
                    waiting.extend(key.1.is_none().then_some(x));
                }
            }
        }
    }
    tails
}

/// The objective and the tails before it, if it follows some task.
fn makespan(
    problem: &Problem,
    objective: Option<Objective>,
    least: impl Fn(Var) -> i64,
) -> Option<(Var, Tails)> {
    let end = objective.filter(|own| !own.maximize && problem.resources().next().is_some())?.var;
    let tails = tails(problem, end, least);
    problem
        .resources()
        .flat_map(|own| own.tasks.starts)
        .any(|&x| tails.contains_key(&(x, None)))
        .then_some((end, tails))
}

pub(super) fn needed_vars(problem: &Problem, objective: Option<Objective>) -> Vec<Var> {
    let presences = problem.resources().flat_map(|own| own.tasks.presences.unwrap_or(&[])).copied();
    presences
        .chain(makespan(problem, objective, |x| problem.bounds(x).0).map(|own| own.0))
        .collect()
}

pub(super) fn resources(
    problem: &Problem,
    program: &Program,
    objective: Option<Objective>,
    cx: &Context,
) -> Result<Vec<Resource>, Error> {
    let column = |x: Var| program.names.get(Column::Var(x), cx);
    let makespan = makespan(problem, objective, |x| cx.min(x))
        .and_then(|(x, tails)| Some(((column(x)?, cx.min(x)), tails)));
    // By the presence and the start of an option, and its length: the start and the length of the
    // task that it then is.
    let mut wholes = Map::default();
    for arguments in problem.globals() {
        if let Arguments::Alternative(Tasks { starts, lengths, presences: Some(presences) }) =
            arguments
        {
            wholes.extend(
                (1..starts.len()).map(|own| {
                    ((presences[own], starts[own], lengths[own]), (starts[0], lengths[0]))
                }),
            );
        }
    }
    let mut resources = Vec::new();
    for crate::problem::Resource { tasks, amounts } in problem.resources() {
        cx.poll(256 * tasks.starts.len())?;
        let task = |place: usize| {
            let (start, length, presence) =
                (tasks.starts[place], tasks.lengths[place], tasks.presences.map(|own| own[place]));
            let tail = match &makespan {
                Some((_, tails)) => {
                    let whole = presence.and_then(|x| wholes.get(&(x, start, length)).copied());
                    let of_pair = |(start, own): (Var, Var)| {
                        tails
                            .get(&(start, Some(own)))
                            .copied()
                            .max(tails.get(&(start, None)).map(|tail| tail - cx.min(length)))
                    };
                    of_pair((start, length)).max(whole.and_then(of_pair))?
                }
                None => -cx.max(start) - cx.min(length),
            };
            let (demand, presence) = (
                amounts.map_or(1, |own| cx.min(own.0[place])),
                presence.map_or(Some(Affine::constant(1)), column)?,
            );
            let task = Task {
                start: column(start),
                presence,
                length: cx.min(length),
                demand,
                head: cx.min(start),
                tail,
            };
            let is_small =
                [task.length, demand, task.head, tail].iter().all(|own| own.abs() < LARGEST);
            (is_small && task.length > 0 && demand > 0).then_some(task)
        };
        let (capacity, end) = (
            amounts.map_or(1, |own| cx.max(own.1)),
            makespan.as_ref().map_or((Affine::constant(0), 0), |own| own.0),
        );
        let tasks = Vec::from_iter((0..tasks.starts.len()).filter_map(task));
        resources.extend(
            (tasks.len() > 1 && (1..LARGEST).contains(&capacity)).then_some(Resource {
                tasks,
                capacity,
                end,
            }),
        );
    }
    Ok(resources)
}

impl Resource {
    pub fn separate(&self, round: &mut Round) -> Result<(), Error> {
        round.spend(4 * MOST_ENDS * MOST_ENDS * self.tasks.len())?;
        self.separate_window(round);
        self.separate_starts(round);
        Ok(())
    }

    fn separate_window(&self, round: &mut Round) {
        let ends = |of: fn(&Task) -> i64| {
            let mut all = Vec::from_iter(
                self.tasks.iter().filter(|task| task.presence.at(round.point) > 0.01).map(of),
            );
            all.sort_unstable();
            all.dedup();
            Vec::from_iter(all.iter().copied().step_by(all.len().div_ceil(MOST_ENDS).max(1)))
        };
        let work = |task: &Task, (head, tail): (i64, i64)| {
            let inside = task.length - (head - task.head).max(0) - (tail - task.tail).max(0);
            i128::from(task.demand) * i128::from(inside.max(0))
        };
        let (tails, mut best) = (ends(|task| task.tail), (LEAST_VIOLATION, None));
        for window in ends(|task| task.head)
            .into_iter()
            .flat_map(|head| tails.iter().map(move |&tail| (head, tail)))
        {
            let total = self
                .tasks
                .iter()
                .map(|task| work(task, window) as f64 * task.presence.at(round.point))
                .sum::<f64>();
            let excess = total
                - self.capacity as f64
                    * (self.end.0.at(round.point) - (window.0 + window.1) as f64);
            if excess > best.0 && window.0 + window.1 <= self.end.1 {
                best = (excess, Some(window));
            }
        }
        if let Some(window) = best.1 {
            let mut sum = Sum::new(i128::from(self.capacity) * i128::from(window.0 + window.1));
            sum.add(-self.capacity, self.end.0);
            self.tasks.iter().for_each(|task| sum.add(work(task, window), task.presence));
            round.offer(sum);
        }
    }

    /// For tasks of the work `w` that start at `h` or later:
    /// `Σ w · (2 · start + length − 2h) ≥ (Σ w)² / capacity`.
    fn separate_starts(&self, round: &mut Round) {
        let present = self.tasks.iter().filter(|task| {
            task.presence == Affine::constant(1) && task.demand * task.length < LARGEST
        });
        let mut tasks = Vec::from_iter(present.filter_map(|task| {
            Some((task.start?.at(round.point) + task.length as f64 / 2.0, task.start?, task))
        }));
        tasks.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut head, mut work, mut moment, mut best) =
            (i64::MAX, 0.0, 0.0, (LEAST_VIOLATION, 0, 0));
        for (count, &(middle, _, task)) in (1..).zip(&tasks) {
            let own = (task.demand * task.length) as f64;
            (head, work, moment) = (head.min(task.head), work + own, moment + own * middle);
            let excess = (head as f64 + work / (2 * self.capacity) as f64 - moment / work)
                * f64::from(count).sqrt();
            best = if excess > best.0 { (excess, count, head) } else { best };
        }
        let (mut sum, mut work) = (Sum::default(), 0);
        for &(_, start, task) in &tasks[..best.1 as usize] {
            work += i128::from(task.demand * task.length);
            sum.add(-task.demand * task.length * 2, start);
            sum.add(-task.demand * task.length, Affine::constant(task.length - 2 * best.2));
        }
        sum.constant += fd_runtime::div_ceil(work * work, self.capacity.into());
        round.offer(sum);
    }
}
