//! The whole order of a search: what the annotations ask for, and then all that they leave open.

use clpfd::kernel::Context;
use clpfd::prelude::*;
use clpfd::search::Labeling;
use clpfd::{INF, SUP};

use super::annotations::{Phase, Requests, Values};
use crate::build::Instance;
use crate::program::{Expr, Program, Role};

/// How far unbounded variables are searched at first, if nothing says where to begin.
const NEAR: u64 = 16;
/// The same, if the annotation begins at bounds that they have. It is then followed undisturbed.
const FAR: u64 = 1 << 30;
/// Dom/wdeg looks at all the variables of its phase at each node, so a longer list is cut up.
const LONGEST_ADAPTIVE_PHASE: usize = 4096;
const FREE_RESTARTS: Restarts = Restarts::Geometric { first: 100, factor: 1.3 };
const NEIGHBOURHOOD_FAILURES: u64 = 200;

#[derive(Clone, Copy)]
pub struct Objective {
    pub var: Var,
    pub is_maximized: bool,
}

/// What a search is to find.
#[derive(Clone, Copy)]
pub enum Aim {
    One,
    Several,
    Best(Objective),
}

/// A phase, and the radius for its unbounded variables.
type Stage = (Phase, u64);

pub struct Strategy {
    /// The stages that tell one solution from another.
    listing: Vec<Stage>,
    completing: Vec<Stage>,
    restarts: Option<Restarts>,
    follows_best: bool,
    wants_neighbourhoods: bool,
}

impl Strategy {
    /// The search that the model asks for.
    pub fn annotated(
        requests: &Requests,
        program: &Program,
        instance: &Instance,
        aim: Aim,
    ) -> Self {
        let cx = instance.store.context();
        let mut open = Unplaced::new(cx);
        open.take(requests.vars());
        let stages = requests.phases.iter().map(|phase| followed(cx, phase.clone())).collect();
        let Requests { restarts, wants_neighbourhoods, .. } = *requests;
        Self {
            restarts,
            wants_neighbourhoods,
            ..Self::new(stages, [], open, program, instance, aim)
        }
    }

    /// Our own search, which takes only the variables from the annotations.
    pub fn free(requests: &Requests, program: &Program, instance: &Instance, aim: Aim) -> Self {
        let open = Unplaced::new(instance.store.context());
        let strategy = Self::new(Vec::new(), requests.vars(), open, program, instance, aim);
        Self { restarts: Some(FREE_RESTARTS), follows_best: true, ..strategy }
    }

    /// After `listing`, stages for all that is `open`; the `favoured` count as decisions.
    fn new(
        mut listing: Vec<Stage>,
        favoured: impl IntoIterator<Item = Var>,
        mut open: Unplaced,
        program: &Program,
        instance: &Instance,
        aim: Aim,
    ) -> Self {
        let cx = instance.store.context();
        let with_role = |role| {
            let variables = program.variables.iter().zip(&instance.vars);
            variables.filter(move |(variable, _)| variable.role == role).map(|(_, &x)| x)
        };
        let printed = || printed(program).map(|index| instance.vars[index]);
        let (mut favoured, mut objective_stage) = (favoured.into_iter(), None);
        match aim {
            Aim::One => {}
            // Solutions differ in what they print, or in what the annotations name.
            Aim::Several => {
                listing.extend(adaptive(&open.take(favoured.by_ref().chain(printed()))))
            }
            Aim::Best(Objective { var, is_maximized }) => {
                let order = if is_maximized { Order::Down } else { Order::Up };
                let (vars, values) = (open.take([var]), Values::By(order, Branching::Bisect));
                objective_stage = Some((Phase { vars, select: Select::Leftmost, values }, NEAR));
            }
        }
        let decisions = open.take(favoured.chain(with_role(Role::Decision)));
        let mut completing = Vec::from_iter(adaptive(&decisions));
        // Threads divide the listed variables, and neighbourhoods are made of them.
        if listing.is_empty() && !matches!(aim, Aim::Several) {
            listing = std::mem::take(&mut completing);
        }
        let others = printed().chain(with_role(Role::Derived)).chain(with_role(Role::Auxiliary));
        completing.extend(adaptive(&open.take(others)).chain(objective_stage));
        // The search completes the rest by itself, if they have bounds.
        completing.extend(adaptive(&open.take(cx.vars().filter(|&x| !cx.is_bounded(x)))));
        Self {
            listing,
            completing,
            restarts: None,
            follows_best: false,
            wants_neighbourhoods: false,
        }
    }

    /// The search, in which listed variables first try their values in `hint`.
    pub fn labeling<'s>(&self, store: &'s mut Store, hint: Option<&'s Solution>) -> Labeling<'s> {
        let mut search = store.labeling(&[]);
        for stage in &self.listing {
            search = configured(search.then(&stage.0.vars), stage);
            if let Some(hint) = hint {
                search = search
                    .value_by(|cx, x| if cx.contains(x, hint[x]) { hint[x] } else { cx.min(x) });
            }
        }
        search = search.then_complete(&[]);
        for stage in &self.completing {
            search = configured(search.then(&stage.0.vars), stage);
        }
        if let Some(restarts) = self.restarts {
            search = search.restarts(restarts);
        }
        if self.follows_best {
            search = search.follow_best();
        }
        if self.wants_neighbourhoods { search.lns(NEIGHBOURHOOD_FAILURES) } else { search }
    }
}

fn configured<'s>(search: Labeling<'s>, (phase, radius): &Stage) -> Labeling<'s> {
    let search = match phase.values {
        Values::By(order, branching) => search.order(order).branching(branching),
        Values::FirstInterval => search.value_by(end_of_first_part).branching(Branching::Bisect),
    };
    search.select(phase.select).widen(*radius)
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

fn adaptive(vars: &[Var]) -> impl Iterator<Item = Stage> {
    let phase =
        |vars: &[Var]| Phase { vars: vars.to_vec(), select: Select::DomWdeg, values: Values::UP };
    vars.chunks(LONGEST_ADAPTIVE_PHASE).map(move |vars| (phase(vars), NEAR))
}

fn followed(cx: &Context, phase: Phase) -> Stage {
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
