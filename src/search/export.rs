//! What `write_model` writes of a search: its choices, objectives, hints and phases, beside the constraints.

use std::io::Write;

use fd_runtime::{Error, Kernel};

use super::branching::{Objective, VarPhase};
use super::presolved::add_selectors;
use super::strategy::Strategy;
use super::{Branching, Order, Select};
use crate::flatzinc::{self, Dialect, Request, Written};

pub(super) struct Export<'a> {
    pub writer: Box<dyn Write + Send + 'a>,
    pub dialect: Dialect,
}

/// It leaves the store as it was.
pub(super) fn write(
    store: &mut Kernel,
    strategy: &Strategy,
    objectives: &[Objective],
    dialect: Dialect,
    writer: &mut dyn Write,
) -> Result<Written, Error> {
    let phases = &strategy.phases;
    if phases.has_own_choices {
        return Err(Error::Write("a closure makes choices, which may leave solutions out"));
    }
    let is_listed = phases.has_any() && strategy.is_listing;
    let mut shown = match is_listed {
        true => Vec::from_iter(phases.listed()),
        false => store.context().vars().filter(|&x| store.is_declared(x)).collect(),
    };
    let mark = store.mark();
    let selectors = match add_selectors(store, phases, 0) {
        Err(Error::Inconsistent) => Ok(Vec::new()),
        selectors => selectors,
    };
    let outcome = selectors.and_then(|selectors| {
        shown.extend(selectors.iter().take(phases.listing()).flatten().filter(|_| is_listed));
        // A solver that lists solutions would take the variables of each annotation for listed ones.
        let annotated =
            phases.list.iter().take(if is_listed { phases.listing() } else { usize::MAX });
        let annotated =
            annotated.filter_map(|phase| phase.of_vars()).filter(|phase| !phase.vars.is_empty());
        let request = Request {
            shown,
            objectives: objectives
                .iter()
                .map(|objective| (objective.cost(1), objective.var))
                .collect(),
            hints: &phases.hints,
            phases: annotated
                .map(|phase| (&phase.vars[..], selection(phase), value_choice(phase)))
                .collect(),
        };
        flatzinc::write(store, request, dialect, writer)
    });
    store.undo(mark).and(outcome)
}

fn selection(phase: &VarPhase) -> &'static str {
    match phase.select {
        Select::Leftmost => "input_order",
        Select::FirstFail => "first_fail",
        Select::FirstFailConstrained => "most_constrained",
        Select::AntiFirstFail => "anti_first_fail",
        Select::Degree => "occurrence",
        Select::MaxRegret => "max_regret",
        Select::Min => "smallest",
        Select::Max => "largest",
        Select::DomWdeg => "dom_w_deg",
        Select::Random => "random_order",
    }
}

/// The nearest that FlatZinc has a name for.
fn value_choice(phase: &VarPhase) -> &'static str {
    match (phase.branching, phase.order) {
        (Branching::Bisect, Order::Down) => "indomain_reverse_split",
        (Branching::Bisect, _) => "indomain_split",
        (Branching::Exclude, Order::Up) => "outdomain_min",
        (Branching::Exclude, Order::Down) => "outdomain_max",
        (Branching::Enum, Order::Up) => "indomain",
        (_, Order::Up) => "indomain_min",
        (_, Order::Down) => "indomain_max",
        (_, Order::Median) => "indomain_median",
        (_, Order::Middle) => "indomain_middle",
        (_, Order::Random) => "indomain_random",
    }
}
