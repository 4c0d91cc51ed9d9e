//! The whole order of a search: what the annotations ask for, and then all that they leave open.

use clpfd::kernel::Context;
use clpfd::prelude::*;
use clpfd::search::Labeling;
use clpfd::{INF, SUP};

use super::annotations::{Phase, Requests, Values};
use crate::build::Instance;
use crate::problem::Result;
use crate::program::{Expr, Goal, Program, Role};

/// How far unbounded variables are searched at first, if nothing says where to begin.
const NEAR: u64 = 16;
/// The same, if the annotation begins at bounds that they have. It is then followed undisturbed.
const FAR: u64 = 1 << 30;
const FREE_RESTARTS: Restarts = Restarts::Geometric { first: 100, factor: 1.3 };
const NEIGHBOURHOOD_FAILURES: u64 = 200;

#[derive(Clone, Copy)]
pub struct Objective {
    pub var: Var,
    pub is_maximized: bool,
}

pub struct Strategy {
    /// Each with the radius for its unbounded variables.
    phases: Vec<(Phase, u64)>,
    /// How many of the phases tell one solution from another.
    listed: usize,
    restarts: Option<Restarts>,
    is_free: bool,
    wants_neighbourhoods: bool,
    pub objective: Option<Objective>,
}

impl Strategy {
    /// A free search takes only the variables from the annotations.
    pub fn new(program: &Program, instance: &mut Instance, is_free: bool) -> Result<Self> {
        let requests = Requests::of(&program.solve.annotations, instance);
        let Requests { phases, restarts, wants_neighbourhoods, .. } =
            requests.map_err(|problem| problem.at(program.solve.line))?;
        let objective = match program.solve.goal {
            Goal::Satisfy => None,
            Goal::Minimize(term) => {
                Some(Objective { var: instance.var(term), is_maximized: false })
            }
            Goal::Maximize(term) => Some(Objective { var: instance.var(term), is_maximized: true }),
        };
        let cx = instance.store.context();
        let mut open = Unplaced::new(cx);
        // The objective has its own phase, in which the best values come first.
        let objective_phase = objective.map(|Objective { var, is_maximized }| {
            let order = if is_maximized { Order::Down } else { Order::Up };
            let values = Values::By(order, Branching::Bisect);
            (Phase { vars: open.take([var]), select: Select::Leftmost, values }, NEAR)
        });
        let annotated = open.take(phases.iter().flat_map(|phase| phase.vars.iter().copied()));
        let with_role = |role| {
            let variables = program.variables.iter().zip(&instance.vars);
            variables.filter(move |(variable, _)| variable.role == role).map(|(_, &x)| x)
        };
        let decisions = open.take(with_role(Role::Decision));
        let mut phases = if is_free {
            vec![adaptive([annotated, decisions].concat())]
        } else {
            phases
                .into_iter()
                .map(|phase| followed(cx, phase))
                .chain([adaptive(decisions)])
                .collect()
        };
        let annotated_phases = phases.len() - 1;
        phases.push(adaptive(open.take(printed(program).map(|index| instance.vars[index]))));
        let listed = if objective.is_some() { annotated_phases.max(1) } else { phases.len() };
        phases
            .push(adaptive(open.take(with_role(Role::Derived).chain(with_role(Role::Auxiliary)))));
        phases.extend(objective_phase);
        // The search completes the other variables by itself, if they have bounds.
        phases.push(adaptive(open.take(cx.vars().filter(|&x| !cx.is_bounded(x)))));
        let restarts = if is_free { Some(FREE_RESTARTS) } else { restarts };
        Ok(Self { phases, listed, restarts, is_free, wants_neighbourhoods, objective })
    }

    pub fn labeling<'s>(&self, store: &'s mut Store) -> Labeling<'s> {
        let mut search = store.labeling(&[]);
        for (place, (Phase { vars, select, values }, radius)) in self.phases.iter().enumerate() {
            if vars.is_empty() {
                continue;
            }
            search =
                if place < self.listed { search.then(vars) } else { search.then_complete(vars) };
            search = match *values {
                Values::By(order, branching) => search.order(order).branching(branching),
                Values::FirstInterval => {
                    search.value_by(end_of_first_part).branching(Branching::Bisect)
                }
            };
            search = search.select(*select).widen(*radius);
        }
        if let Some(restarts) = self.restarts {
            search = search.restarts(restarts);
        }
        match (self.is_free, self.wants_neighbourhoods) {
            (true, _) => search.follow_best(),
            (false, true) => search.lns(NEIGHBOURHOOD_FAILURES),
            (false, false) => search,
        }
    }
}

/// The variables that are not fixed, and that no phase has yet.
struct Unplaced(Vec<bool>);

impl Unplaced {
    fn new(cx: &Context) -> Self {
        let mut is_open = vec![false; cx.vars().len() + 1];
        cx.vars().for_each(|x| is_open[x.index()] = !cx.is_fixed(x));
        Self(is_open)
    }

    fn take(&mut self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        vars.into_iter().filter(|x| std::mem::take(&mut self.0[x.index()])).collect()
    }
}

fn printed(program: &Program) -> impl Iterator<Item = usize> {
    let items = program.outputs.iter().flat_map(|output| &output.items);
    items.filter_map(|item| if let Expr::Term(term) = item { term.variable() } else { None })
}

fn adaptive(vars: Vec<Var>) -> (Phase, u64) {
    (Phase { vars, select: Select::DomWdeg, values: Values::UP }, NEAR)
}

fn followed(cx: &Context, phase: Phase) -> (Phase, u64) {
    let begins_at_a_bound = |&x: &Var| match phase.values {
        Values::By(Order::Up, Branching::Step | Branching::Bisect) => cx.min(x) != INF,
        Values::By(Order::Down, Branching::Step | Branching::Bisect) => cx.max(x) != SUP,
        _ => false,
    };
    let radius = if phase.vars.iter().all(begins_at_a_bound) { FAR } else { NEAR };
    (phase, radius)
}

fn end_of_first_part(cx: &Context, x: Var) -> i64 {
    let (min, max) = cx.bounds(x);
    cx.intervals(x).next().map(|(_, end)| end).filter(|&end| end < max).unwrap_or((min + max) >> 1)
}
