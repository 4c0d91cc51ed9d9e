//! The branching order: the phases of the annotations, and then phases for all other variables.

use std::iter::once;

use clpfd::kernel::Context;
use clpfd::prelude::*;
use clpfd::search::{Choice, Labeling};
use clpfd::{INF, MAX_VALUE, MIN_VALUE, SUP};

use super::annotations::{Phase, SearchAnnotations, ValueChoice};
use crate::build::Instance;
use crate::options::Options;
use fd_reader::program::{Expr, Origin, Program};

/// The radius of the first box in which [`Labeling::widen`] searches unbounded variables.
const SMALL_RADIUS: u64 = 16;
/// The radius for an annotation that starts from a bound which its variables have. It is so large
/// that the boxes do not disturb the annotation's order.
const LARGE_RADIUS: u64 = 1 << 30;
/// Dom/wdeg looks at all the variables of its phase at each node, so a longer list is cut up.
const LONGEST_DOM_WDEG_PHASE: usize = 4096;
const FREE_RESTARTS: Restarts = Restarts::Geometric { first: 100, factor: 1.3 };
/// The failures that large-neighbourhood search spends on each neighbourhood.
const LNS_FAILURES: u64 = 200;
/// The nodes after which a second search gives up, and leaves the overflow as an error.
const SECOND_SEARCH_NODES: u64 = 1_000_000;

#[derive(Clone, Copy)]
pub struct Objective {
    pub var: Var,
    pub is_maximized: bool,
}

/// What a search is to find.
#[derive(Clone, Copy)]
pub enum Mode {
    FirstSolution,
    AllSolutions,
    Optimize(Objective),
}

/// A phase, and the radius of the first box for its unbounded variables.
struct WidenedPhase {
    phase: Phase,
    radius: u64,
}

#[derive(Default)]
pub struct Strategy {
    /// In a second search: the bounded variables, which are labelled first, and the choice that
    /// then limits the others to the integers.
    limit: Option<(Vec<Var>, Choice)>,
    /// The phases whose variables tell one solution from another.
    enumerated: Vec<WidenedPhase>,
    /// The phases that only complete a solution, as in [`Labeling::then_complete`].
    completing: Vec<WidenedPhase>,
    hints: Vec<(Var, i64)>,
    restarts: Option<Restarts>,
    follows_best: bool,
    uses_lns: bool,
    learns: bool,
    is_free: bool,
}

impl Strategy {
    pub fn choose(
        annotations: &SearchAnnotations,
        program: &Program,
        instance: &Instance,
        mode: Mode,
        options: &Options,
    ) -> Self {
        // Threads can share a listing only if they do not learn.
        let is_shared = options.parallel != 1 && matches!(mode, Mode::AllSolutions);
        let learns = !options.no_learning && !is_shared;
        // Threads that all followed the annotations would do the same work, so they search freely too.
        let is_free = options.free_search || learns && options.parallel != 1;
        let strategy = if !is_free && !annotations.phases.is_empty() {
            Self::annotated(annotations, program, instance, mode)
        } else if learns && !matches!(mode, Mode::AllSolutions) {
            Self::automatic(annotations)
        } else {
            Self::by_dom_wdeg(annotations, program, instance, mode)
        };
        Self { learns, hints: annotations.hints.clone(), ..strategy }
    }

    /// The library's automatic search, which takes turns with the annotations if there are any.
    fn automatic(annotations: &SearchAnnotations) -> Self {
        let phases = annotations
            .phases
            .iter()
            .map(|phase| WidenedPhase { phase: phase.clone(), radius: SMALL_RADIUS });
        Self { enumerated: phases.collect(), is_free: true, ..Self::default() }
    }

    /// The search that the model asks for.
    fn annotated(
        annotations: &SearchAnnotations,
        program: &Program,
        instance: &Instance,
        mode: Mode,
    ) -> Self {
        let cx = instance.store.context();
        let phases = annotations.phases.iter().map(|phase| annotated_phase(cx, phase.clone()));
        let SearchAnnotations { restarts, uses_lns, .. } = *annotations;
        Self { restarts, uses_lns, ..Self::new(phases.collect(), [], program, instance, mode) }
    }

    /// A free search that lists solutions or does not learn. It takes only the variables from the
    /// annotations.
    fn by_dom_wdeg(
        annotations: &SearchAnnotations,
        program: &Program,
        instance: &Instance,
        mode: Mode,
    ) -> Self {
        let strategy = Self::new(Vec::new(), annotations.vars(), program, instance, mode);
        Self { restarts: Some(FREE_RESTARTS), follows_best: true, ..strategy }
    }

    /// The second search that [`unbounded`](super::unbounded) describes.
    ///
    /// The limit comes after the bounded variables. If their values force a result beyond the
    /// integers, there is a real solution that we cannot print, and that stays an error.
    pub fn within_integers(program: &Program, instance: &Instance, mode: Mode) -> Self {
        let cx = instance.store.context();
        let (bounded, unbounded): (Vec<_>, Vec<_>) = cx.vars().partition(|&x| cx.is_bounded(x));
        let limits = all_of(unbounded.into_iter().map(|x| clpfd! { x in MIN_VALUE..MAX_VALUE }));
        let limit = Some((bounded, Choice::among([limits])));
        let mut strategy =
            Self { limit, ..Self::new(Vec::new(), [], program, instance, Mode::AllSolutions) };
        if let Mode::Optimize(objective) = mode {
            // Branch and bound would tighten the objective above the limit, and overflow there. So
            // this enumerates the bounded variables, and completes each assignment at its best.
            let enumerated = std::mem::take(&mut strategy.enumerated);
            strategy.completing.splice(..0, once(objective_phase(objective)).chain(enumerated));
        }
        strategy
    }

    pub fn is_second_search(&self) -> bool {
        self.limit.is_some()
    }

    /// The phases `enumerated`, and after them default phases for all other variables. Of those,
    /// the `preferred` come first.
    fn new(
        mut enumerated: Vec<WidenedPhase>,
        preferred: impl IntoIterator<Item = Var>,
        program: &Program,
        instance: &Instance,
        mode: Mode,
    ) -> Self {
        let cx = instance.store.context();
        let mut remaining = Remaining::new(cx);
        remaining.take(enumerated.iter().flat_map(|given| given.phase.vars.iter().copied()));
        let with_origin = |origin| {
            let variables = program.variables.iter().zip(&instance.vars);
            variables.filter(move |(variable, _)| variable.origin == origin).map(|(_, &x)| x)
        };
        let printed = || printed_vars(program, instance);
        let (mut preferred, mut last) = (preferred.into_iter(), None);
        match mode {
            Mode::FirstSolution => {}
            // Solutions differ in what they print, or in what the annotations name.
            Mode::AllSolutions => {
                let vars = remaining.take(preferred.by_ref().chain(printed()));
                enumerated.extend(default_phases(cx, &vars));
            }
            Mode::Optimize(objective) => {
                last = remaining.take([objective.var]).pop().map(|_| objective_phase(objective));
            }
        }
        let decisions = remaining.take(preferred.chain(with_origin(Origin::Decision)));
        let mut completing = default_phases(cx, &decisions);
        // Threads and large-neighbourhood search work on the enumerated variables, so give them some.
        if enumerated.is_empty() && !matches!(mode, Mode::AllSolutions) {
            enumerated = std::mem::take(&mut completing);
        }
        let others =
            printed().chain(with_origin(Origin::Defined)).chain(with_origin(Origin::Introduced));
        completing.extend(default_phases(cx, &remaining.take(others)).into_iter().chain(last));
        // A labeling completes bounded variables by itself, so only the unbounded need a phase.
        let unbounded = remaining.take(cx.vars().filter(|&x| !cx.is_bounded(x)));
        completing.extend(default_phases(cx, &unbounded));
        Self { enumerated, completing, ..Self::default() }
    }

    /// The search itself.
    pub fn labeling<'s>(&self, store: &'s mut Store) -> Labeling<'s> {
        let mut search = store.labeling(&[]);
        if let Some((bounded, limit)) = &self.limit {
            search =
                search.then(bounded).then_choose([limit.clone()]).node_limit(SECOND_SEARCH_NODES);
        }
        for widened in &self.enumerated {
            search = widened.add_to(search);
        }
        search = search.then_complete(&[]);
        for widened in &self.completing {
            search = widened.add_to(search);
        }
        // Of two warm starts for a variable the first counts, and of two hints the last.
        for &(x, value) in self.hints.iter().rev() {
            search = search.hint(x, value);
        }
        if let Some(restarts) = self.restarts {
            search = search.restarts(restarts);
        }
        if self.follows_best {
            search = search.follow_best();
        }
        if self.learns {
            search = if self.is_free { search.free() } else { search.learn() };
        }
        if self.uses_lns { search.lns(LNS_FAILURES) } else { search }
    }
}

impl WidenedPhase {
    fn add_to<'s>(&self, search: Labeling<'s>) -> Labeling<'s> {
        let search = search.then(&self.phase.vars).select(self.phase.select);
        let search = match self.phase.values {
            ValueChoice::By(order, branching) => search.order(order).branching(branching),
            ValueChoice::FirstInterval => {
                search.value_by(first_interval_split).branching(Branching::Bisect)
            }
        };
        search.widen(self.radius)
    }
}

/// The variables that are not fixed and are in no phase yet, as a flag for each.
struct Remaining(Vec<bool>);

impl Remaining {
    fn new(cx: &Context) -> Self {
        let mut is_remaining = vec![false; cx.vars().len() + 1];
        cx.vars().for_each(|x| is_remaining[x.index()] = !cx.is_fixed(x));
        Self(is_remaining)
    }

    /// Removes and returns those of `vars` that remain.
    fn take(&mut self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        vars.into_iter().filter(|x| std::mem::take(&mut self.0[x.index()])).collect()
    }
}

/// The variables whose values a solution prints.
pub fn printed_vars(program: &Program, instance: &Instance) -> impl Iterator<Item = Var> {
    let items = program.outputs.iter().flat_map(|output| &output.items);
    items.filter_map(|item| match item {
        Expr::Term(term) => Some(instance.vars[term.variable()?]),
        _ => None,
    })
}

/// Phases that label `vars` by dom/wdeg, from the least value up.
///
/// With an unbounded variable the phase bisects. Its boxes grow to 2^62 values, which can be
/// refuted half at a time but never one by one.
fn default_phases(cx: &Context, vars: &[Var]) -> Vec<WidenedPhase> {
    let phase = |vars: &[Var]| {
        let is_bounded = vars.iter().all(|&x| cx.is_bounded(x));
        let branching = if is_bounded { Branching::Step } else { Branching::Bisect };
        let values = ValueChoice::By(Order::Up, branching);
        let phase = Phase { vars: vars.to_vec(), select: Select::DomWdeg, values };
        WidenedPhase { phase, radius: SMALL_RADIUS }
    };
    vars.chunks(LONGEST_DOM_WDEG_PHASE).map(phase).collect()
}

/// The phase that bisects the objective, better half first.
fn objective_phase(Objective { var, is_maximized }: Objective) -> WidenedPhase {
    let order = if is_maximized { Order::Down } else { Order::Up };
    let values = ValueChoice::By(order, Branching::Bisect);
    let phase = Phase { vars: vec![var], select: Select::Leftmost, values };
    WidenedPhase { phase, radius: SMALL_RADIUS }
}

/// The phase of an annotation. If it starts from a bound that a variable lacks, it defines no
/// order, so it begins near 0 and bisects as [`default_phases`] do.
fn annotated_phase(cx: &Context, mut phase: Phase) -> WidenedPhase {
    let ValueChoice::By(order @ (Order::Up | Order::Down), branching) = phase.values else {
        return WidenedPhase { phase, radius: SMALL_RADIUS };
    };
    let has_start = |&x: &Var| if order == Order::Up { cx.min(x) != INF } else { cx.max(x) != SUP };
    let mut radius = SMALL_RADIUS;
    match (branching, phase.vars.iter().all(has_start)) {
        (Branching::Step | Branching::Bisect, true) => radius = LARGE_RADIUS,
        (Branching::Step | Branching::Enum, false) => {
            phase.values = ValueChoice::By(order, Branching::Bisect);
        }
        _ => {}
    }
    WidenedPhase { phase, radius }
}

/// Where `indomain_interval` splits a domain: after its first interval, or else in the middle.
fn first_interval_split(cx: &Context, x: Var) -> i64 {
    let (min, max) = cx.bounds(x);
    cx.intervals(x).next().map(|(_, end)| end).filter(|&end| end < max).unwrap_or((min + max) >> 1)
}
