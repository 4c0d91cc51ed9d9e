//! States the workload of a resource with optional tasks as a row: the tasks that are present must fit
//! before a variable by which they all end.
//!
//! The propagators of a resource count a task only once it is known to be present. The rows of several
//! machines add up to a bound on the makespan before any task has chosen one.

use std::collections::BTreeMap;

use fd_runtime::{Error, Literal, Var};

use super::Presolver;
use crate::problem::{Constraint, Kind, LinearExpr, OriginId, Problem, Relation, Resource};
use crate::support::hash::{Map, Set};

/// Times and amounts beyond this are left out, so that no product of two overflows.
const LARGEST: i64 = 1 << 30;

/// `condition → start + gap ≤ end`, for the start that it is kept under.
struct Deadline {
    condition: Literal,
    gap: i128,
    end: Var,
}

#[derive(Default)]
struct Deadlines {
    by_start: Map<Var, Vec<Deadline>>,
    implications: Set<(Literal, Literal)>,
}

impl Deadlines {
    fn add(&mut self, constraint: &Constraint) {
        match &constraint.kind {
            Kind::Clause(literals) if literals.len() == 2 && constraint.is_unconditional() => {
                self.implications
                    .extend([(!literals[0], literals[1]), (!literals[1], literals[0])]);
            }
            Kind::Linear(expr, Relation::AtMost) if expr.terms.len() == 2 => {
                let opposite = expr.clone().opposite(Relation::AtMost).0;
                for (condition, expr) in [(constraint.holds, expr), (constraint.fails, &opposite)] {
                    if let [(1, start), (-1, end)] | [(-1, end), (1, start)] = expr.terms[..] {
                        self.by_start.entry(start).or_default().push(Deadline {
                            condition,
                            gap: expr.constant,
                            end,
                        });
                    }
                }
            }
            _ => {}
        }
    }

    /// The rows of one resource, each of which is at most 0.
    fn rows(&self, resource: Resource, problem: &Problem) -> Vec<LinearExpr> {
        let Some(presences) = resource.tasks.presences else { return Vec::new() };
        let capacity = resource.amounts.map_or(1, |(_, capacity)| problem.bounds(capacity).1);
        // By end: the tasks that it follows, each with its least work.
        let mut by_end = BTreeMap::<Var, BTreeMap<usize, i64>>::new();
        for (task, &start) in resource.tasks.starts.iter().enumerate() {
            let (length, presence) = (
                problem.bounds(resource.tasks.lengths[task]).0,
                Literal::new(presences[task], true),
            );
            let demand = resource.amounts.map_or(1, |(demands, _)| problem.bounds(demands[task]).0);
            let applies = |own: &&Deadline| {
                own.gap >= length.into()
                    && ([Literal::TRUE, presence].contains(&own.condition)
                        || self.implications.contains(&(presence, own.condition)))
            };
            if [length, demand, capacity].iter().all(|amount| (1..LARGEST).contains(amount)) {
                for deadline in self.by_start.get(&start).into_iter().flatten().filter(applies) {
                    by_end.entry(deadline.end).or_default().insert(task, length * demand);
                }
            }
        }
        let row = |(end, works): (Var, BTreeMap<usize, i64>)| {
            let times = works.keys().map(|&task| resource.tasks.starts[task]).chain([end]);
            let origin =
                times.map(|x| problem.bounds(x).0).min().filter(|time| time.abs() < LARGEST)?;
            let is_optional = works.keys().any(|&task| problem.value(presences[task]).is_none());
            let terms = works.iter().map(|(&task, &work)| (work, presences[task]));
            (is_optional && 2 * works.len() > presences.len().max(3))
                .then(|| LinearExpr::new(terms.chain([(-capacity, end)]), capacity * origin))
        };
        by_end.into_iter().filter_map(row).collect()
    }
}

impl Presolver<'_> {
    pub(super) fn add_workloads(&mut self) -> Result<usize, Error> {
        let (problem, mut deadlines) = (&self.problem, Deadlines::default());
        if problem.resources().all(|resource| resource.tasks.presences.is_none()) {
            return Ok(0);
        }
        for constraint in &problem.constraints {
            self.limits.poll(32 * constraint.size())?;
            deadlines.add(constraint);
        }
        let rows = Vec::from_iter(
            problem.resources().flat_map(|resource| deadlines.rows(resource, problem)),
        );
        let count = rows.len();
        let constraint = |row| Constraint::new(OriginId::NONE, Kind::Linear(row, Relation::AtMost));
        self.problem.constraints.extend(rows.into_iter().map(constraint));
        Ok(count)
    }
}
