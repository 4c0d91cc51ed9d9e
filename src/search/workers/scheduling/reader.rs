//! Reads a scheduling problem from the constraints.
//!
//! What is not understood is left out, such as maximal time lags and setups, so a schedule that is
//! feasible here may still be refused by the whole model.

use fd_runtime::Var;

use super::disjunctions::machines;
use super::project::{Activity, Mode, Precedence, Project};
use crate::constraints::arithmetic::{Application, Function};
use crate::constraints::global::{Arguments, Tasks};
use crate::problem::{Kind, LinearExpr, Problem, Relation, Resource};
use crate::search::branching::Objective;
use crate::support::hash::Map;

/// No time is further from 0, so that sums along any path fit 64 bits.
const LONGEST: i64 = 1 << 40;

/// A variable as the start or the end of an activity, plus a constant.
#[derive(Clone, Copy)]
struct Point {
    activity: usize,
    offset: i64,
    is_end: bool,
}

struct Reader<'p> {
    problem: &'p Problem,
    project: Project,
    points: Map<Var, Point>,
}

impl Project {
    /// `None` if there is no resource, if a length or a demand is not known, or if the precedences
    /// have a cycle.
    pub fn read(problem: &Problem, objective: Option<Objective>) -> Option<Self> {
        let mut reader = Reader { problem, project: Self::default(), points: Map::default() };
        let posted =
            || problem.constraints.iter().filter(|own| own.is_unconditional()).map(|own| &own.kind);
        for arguments in problem.globals() {
            if let Arguments::Alternative(Tasks { starts: [whole, options @ ..], .. }) = arguments {
                let point = reader.point(*whole)?;
                options
                    .iter()
                    .filter(|&&x| problem.value(x).is_none())
                    .for_each(|&x| _ = reader.points.entry(x).or_insert(point));
            }
        }
        for Resource { tasks, amounts } in problem.resources() {
            let capacity =
                amounts.map_or(1, |(_, capacity)| problem.bounds(capacity).1.min(LONGEST));
            reader.add_resource(tasks, amounts.map(|own| own.0), capacity)?;
        }
        for machine in machines(problem, |x| !reader.points.contains_key(&x)) {
            reader.project.capacities.push(1);
            machine
                .into_iter()
                .try_for_each(|(start, length)| reader.add_task(start, None, length, 1))?;
        }
        reader.project.capacities.first()?;
        let sums = |wanted| {
            posted().filter_map(move |kind| {
                if let Kind::Linear(expr, relation) = kind {
                    (*relation == wanted).then_some(expr)
                } else {
                    None
                }
            })
        };
        sums(Relation::Equal).for_each(|expr| _ = reader.add_point(expr));
        let minimized =
            objective.filter(|objective| !objective.maximize).map(|objective| objective.var);
        for kind in posted() {
            match *kind {
                Kind::Function(Application {
                    function: Function::Max, arguments, result, ..
                }) => reader.add_maximum(&arguments, result),
                Kind::Global(ref global) => {
                    if let Arguments::Extremum { sign: 1, items, result } = global.arguments() {
                        reader.add_maximum(items, result);
                    }
                }
                _ => {}
            }
        }
        let makespan = minimized.and_then(|x| reader.point(x)).map(|point| point.activity);
        // An activity that uses no resource is known only by its precedences, and may in turn make
        // others known.
        for _ in 0..3 {
            sums(Relation::AtMost).for_each(|expr| reader.discover(expr));
        }
        sums(Relation::AtMost).for_each(|expr| _ = reader.add_inequality(expr));
        let mut project = reader.project;
        project
            .activities
            .iter_mut()
            .filter(|own| own.modes.is_empty())
            .for_each(|own| own.modes.push(Mode::default()));
        project.order = project.topological_order()?;
        project.makespan =
            makespan.filter(|&last| !project.activities[last].predecessors.is_empty());
        Some(project)
    }
}

impl Reader<'_> {
    /// The point of a variable, which becomes the start of a new activity if it has none.
    fn point(&mut self, x: Var) -> Option<Point> {
        let ((release, deadline), activities) =
            (self.problem.bounds(x), &mut self.project.activities);
        (release.abs() < LONGEST).then(|| {
            *self.points.entry(x).or_insert_with(|| {
                activities.push(Activity {
                    start: x,
                    release,
                    deadline,
                    modes: Vec::new(),
                    predecessors: Vec::new(),
                    successors: Vec::new(),
                });
                Point { activity: activities.len() - 1, offset: 0, is_end: false }
            })
        })
    }

    /// Without `demands`, each is 1. One that is 0 or 1 says whether its task is present.
    fn add_resource(&mut self, tasks: Tasks, demands: Option<&[Var]>, capacity: i64) -> Option<()> {
        self.project.capacities.push(capacity);
        for task in 0..tasks.starts.len() {
            let (presence, demand) =
                (tasks.presences.map(|own| own[task]), demands.map(|own| own[task]));
            let (presence, demand) = match demand.map_or((1, 1), |x| self.problem.bounds(x)) {
                (0, 1) if presence.is_none() => (demand, 1),
                (least, most) => (presence, Some(least).filter(|_| least == most)?),
            };
            if presence.is_none_or(|x| self.problem.bounds(x).1 > 0) {
                let presence = presence.filter(|&x| self.problem.value(x).is_none());
                self.add_task(
                    tasks.starts[task],
                    presence,
                    self.problem.value(tasks.lengths[task])?,
                    demand,
                )?;
            }
        }
        Some(())
    }

    /// Adds a task to the latest resource.
    fn add_task(
        &mut self,
        start: Var,
        presence: Option<Var>,
        length: i64,
        demand: i64,
    ) -> Option<()> {
        let (resource, activity) = (self.project.capacities.len() - 1, self.point(start)?.activity);
        let modes = &mut self.project.activities[activity].modes;
        if !modes.iter().any(|mode| mode.presence == presence) {
            modes.push(Mode { presence, ..Mode::default() });
        }
        let mode = modes.iter_mut().find(|mode| mode.presence == presence)?;
        mode.length = mode.length.max(length);
        mode.demands.extend((length > 0 && demand > 0).then_some((resource, demand)));
        (length < LONGEST && (demand <= self.project.capacities[resource] || length == 0))
            .then_some(())
    }

    /// `x`, `y`, `k` and whether there is a length, if the expression is `x + length + k − y`. A
    /// variable that is no point is taken for the length of `x` if that has several modes.
    fn difference(&self, expr: &LinearExpr) -> Option<(Var, Var, i64, bool)> {
        let constant =
            i64::try_from(expr.constant).ok().filter(|constant| constant.abs() < LONGEST)?;
        let has_modes = |x: &Var| {
            self.points.get(x).is_some_and(|own| {
                !own.is_end && self.project.activities[own.activity].modes.len() > 1
            })
        };
        let (x, length, y) = match expr.terms[..] {
            [(1, x), (-1, y)] | [(-1, y), (1, x)] => return Some((x, y, constant, false)),
            [(1, a), (1, b), (-1, y)] | [(1, a), (-1, y), (1, b)] | [(-1, y), (1, a), (1, b)] => {
                if has_modes(&a) {
                    (a, b, y)
                } else {
                    (b, a, y)
                }
            }
            _ => return None,
        };
        (has_modes(&x) && !self.points.contains_key(&length)).then_some((x, y, constant, true))
    }

    /// Reads an equation that makes a variable the end of an activity, or some other time after its start.
    fn add_point(&mut self, expr: &LinearExpr) -> Option<()> {
        let is_new = |&(x, y, ..): &(Var, Var, i64, bool)| {
            self.points.contains_key(&x) && !self.points.contains_key(&y)
        };
        let (x, y, constant, has_length) = self
            .difference(expr)
            .filter(is_new)
            .or_else(|| self.difference(&expr.clone().negated()).filter(is_new))?;
        let Point { activity, offset, is_end } = self.points[&x];
        self.points
            .insert(y, Point { activity, offset: offset + constant, is_end: is_end || has_length });
        Some(())
    }

    fn add_maximum(&mut self, items: &[Var], result: Var) {
        let earlier = Vec::from_iter(items.iter().filter_map(|x| self.points.get(x).copied()));
        if let Some(later) = earlier.first().and_then(|_| self.point(result)) {
            earlier.into_iter().for_each(|item| self.add_precedence(item, 0, later));
        }
    }

    fn discover(&mut self, expr: &LinearExpr) {
        if let Some((x, y, 0.., _)) = self
            .difference(expr)
            .filter(|own| self.points.contains_key(&own.0) || self.points.contains_key(&own.1))
        {
            self.point(x).and(self.point(y));
        }
    }

    fn add_inequality(&mut self, expr: &LinearExpr) -> Option<()> {
        let (x, y, constant, has_length) = self.difference(expr)?;
        let (earlier, later) = (*self.points.get(&x)?, *self.points.get(&y)?);
        self.add_precedence(
            Point { is_end: earlier.is_end || has_length, ..earlier },
            constant,
            later,
        );
        Some(())
    }

    /// `earlier + gap ≤ later`
    fn add_precedence(&mut self, earlier: Point, gap: i64, later: Point) {
        let (lag, is_from_end, activities) =
            (earlier.offset + gap - later.offset, earlier.is_end, &mut self.project.activities);
        if lag >= 0 && !later.is_end && earlier.activity != later.activity {
            activities[earlier.activity].successors.push(Precedence {
                other: later.activity,
                lag,
                is_from_end,
            });
            activities[later.activity].predecessors.push(Precedence {
                other: earlier.activity,
                lag,
                is_from_end,
            });
        }
    }
}
