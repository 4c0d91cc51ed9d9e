//! The phases of a search: lists of variables or of choices, each with its own heuristics.

use fd_runtime::{Atom, Context, Var};

use super::{Branching, Choice, Order, Select};

type PickVar<'a> = Box<dyn Fn(&Context, &[Var]) -> Var + Send + Sync + 'a>;
type PickValue<'a> = Box<dyn Fn(&Context, Var) -> i64 + Send + Sync + 'a>;
type PickChoice<'a> = Box<dyn Fn(&Context, usize) -> Option<Choice> + Send + Sync + 'a>;

#[derive(Default)]
pub(in crate::search) struct VarPhase<'a> {
    pub vars: Vec<Var>,
    pub select: Select,
    pub order: Order,
    pub branching: Branching,
    pub pick_var: Option<PickVar<'a>>,
    pub pick_value: Option<PickValue<'a>>,
}

pub(in crate::search) enum Phase<'a> {
    Vars(VarPhase<'a>),
    Choices(Vec<Choice>),
    ChoicesBy(PickChoice<'a>),
}

impl<'a> Phase<'a> {
    pub fn of_vars(&self) -> Option<&VarPhase<'a>> {
        match self {
            Self::Vars(phase) => Some(phase),
            _ => None,
        }
    }

    /// The next choice of a phase of choices, after `made` of them.
    pub fn choice(&self, cx: &Context, made: usize) -> Option<Choice> {
        match self {
            Self::Vars(_) => None,
            Self::Choices(choices) => choices.get(made).cloned(),
            Self::ChoicesBy(pick) => pick(cx, made),
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::search) struct Objective {
    pub var: Var,
    pub maximize: bool,
}

impl Objective {
    /// A value of the objective as a cost, of which less is better. It also turns a cost back.
    pub fn cost(self, value: i64) -> i64 {
        if self.maximize { -value } else { value }
    }

    pub fn least_cost(self, cx: &Context) -> i64 {
        if self.maximize { -cx.max(self.var) } else { cx.min(self.var) }
    }

    pub fn greatest_cost(self, cx: &Context) -> i64 {
        if self.maximize { -cx.min(self.var) } else { cx.max(self.var) }
    }

    /// The atom that the cost is at most `cost`.
    pub fn at_most(self, cost: i64) -> Atom {
        if self.maximize { Atom::at_least(self.var, -cost) } else { Atom::at_most(self.var, cost) }
    }
}

/// The phases in their order. After the last comes the *completion*, which fixes all the variables
/// that are left, the objective first.
#[derive(Default)]
pub(in crate::search) struct Phases<'a> {
    pub list: Vec<Phase<'a>>,
    /// The first phase that counts as part of the completion, if any in the list does.
    pub first_completion: Option<usize>,
    pub objective: Option<Objective>,
    /// Whether a closure of the user's makes choices, which may then leave solutions out.
    pub has_own_choices: bool,
    /// Values to try first. Of two for one variable, the later counts.
    pub hints: Vec<(Var, i64)>,
}

impl<'a> Phases<'a> {
    pub fn of_vars(&self) -> impl Iterator<Item = &VarPhase<'a>> {
        self.list.iter().filter_map(Phase::of_vars)
    }

    /// Whether some phase has anything to branch on.
    pub fn has_any(&self) -> bool {
        self.list.iter().any(|phase| phase.of_vars().is_none_or(|phase| !phase.vars.is_empty()))
    }

    /// Whether some phase runs a closure, which may read any variable.
    pub fn has_closures(&self) -> bool {
        self.list.iter().any(|phase| match phase {
            Phase::Vars(phase) => phase.pick_var.is_some() || phase.pick_value.is_some(),
            Phase::Choices(_) => false,
            Phase::ChoicesBy(_) => true,
        })
    }

    /// The number of phases before the completion. Only these tell one solution from another.
    pub fn listing(&self) -> usize {
        self.first_completion.unwrap_or(self.list.len())
    }

    pub fn is_completion(&self, cursor: Cursor) -> bool {
        usize::from(cursor.phase) >= self.listing()
    }

    /// The variables of the phases before the completion.
    pub fn listed(&self) -> impl Iterator<Item = Var> {
        let phases = self.list[..self.listing()].iter().filter_map(Phase::of_vars);
        phases.flat_map(|phase| phase.vars.iter().copied())
    }
}

/// How far a node has come through the phases, so that its children need not look at all again.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::search) struct Cursor {
    pub phase: u16,
    /// In a phase of variables, how many of the first are fixed. In one of choices, those made.
    pub done: u32,
}
