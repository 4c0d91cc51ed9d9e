//! The branches of a search tree.

use fd_runtime::__private::Relation;
use fd_runtime::{Atom, Kernel, Var};

use super::{Choice, Cursor};

/// A variable's name is cut here in a picture of the tree. Graphviz refuses very long labels.
const LONGEST_NAME: usize = 60;

/// What a branch does to its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Branch {
    Equal,
    NotEqual,
    AtMost,
    Above,
    /// Equal, with each larger value as a further branch.
    EnumerateUp,
    /// Equal, with each smaller value as a further branch.
    EnumerateDown,
    /// No variable: the value is the number of an alternative of a [`Choice`].
    Alternative,
}

/// One branch of a node, such as `x = 3`.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Decision {
    pub var: Var,
    pub value: i64,
    pub branch: Branch,
    /// Where the branching goes on below it.
    pub cursor: Cursor,
}

impl Decision {
    /// Applies the decision. A failure shows at the next propagation.
    #[inline]
    pub fn take(&self, kernel: &mut Kernel, choice: Option<&Choice>) {
        let Self { var, value, .. } = *self;
        let _ = match self.branch {
            Branch::Equal | Branch::EnumerateUp | Branch::EnumerateDown => {
                kernel.narrow(|cx| cx.fix(var, value))
            }
            Branch::NotEqual => kernel.narrow(|cx| cx.prune(var, value)),
            Branch::AtMost => kernel.narrow(|cx| cx.set_max(var, value)),
            Branch::Above => kernel.narrow(|cx| cx.set_min(var, value + 1)),
            Branch::Alternative => choice.map_or(Ok(()), |c| c.take(kernel, value as usize)),
        };
    }

    /// The branch after this one, and whether it is the last. The kernel is at their parent.
    #[inline]
    pub fn sibling(&self, kernel: &Kernel, choice: Option<&Choice>) -> (Self, bool) {
        let Self { var, value, branch, .. } = *self;
        let cx = kernel.context();
        let (branch, value, last) = match branch {
            Branch::Equal => (Branch::NotEqual, value, true),
            Branch::NotEqual => (Branch::Equal, value, true),
            Branch::AtMost => (Branch::Above, value, true),
            Branch::Above => (Branch::AtMost, value, true),
            Branch::EnumerateUp => {
                let next = cx.interval_after(var, value + 1).map_or(value + 1, |run| run.0);
                (branch, next, next >= cx.max(var))
            }
            Branch::EnumerateDown => {
                let next = cx.interval_before(var, value - 1).map_or(value - 1, |run| run.1);
                (branch, next, next <= cx.min(var))
            }
            Branch::Alternative => {
                (branch, value + 1, value as usize + 2 >= choice.map_or(0, Choice::len))
            }
        };
        (Self { branch, value, ..*self }, last)
    }

    /// The decision as an atom. It must not be an alternative.
    pub fn atom(&self) -> Atom {
        let Self { var, value, .. } = *self;
        match self.branch {
            Branch::Equal | Branch::EnumerateUp | Branch::EnumerateDown => Atom::equal(var, value),
            Branch::NotEqual => Atom::not_equal(var, value),
            Branch::AtMost => Atom::at_most(var, value),
            Branch::Above => Atom::at_least(var, value + 1),
            Branch::Alternative => unreachable!("an alternative is a constraint"),
        }
    }

    /// The decision in words, for a picture of the tree.
    pub fn label(&self, kernel: &Kernel) -> String {
        match self.branch {
            Branch::Alternative => {
                format!("choice {}: alternative {}", self.cursor.done, self.value + 1)
            }
            _ => label(kernel, self.atom()),
        }
    }
}

/// A branch in words, for a picture of the tree.
pub(in crate::search) fn label(kernel: &Kernel, Atom { var, relation, value }: Atom) -> String {
    let (sign, value) = match relation {
        Relation::Equal => ('=', value),
        Relation::NotEqual => ('≠', value),
        Relation::AtMost => ('≤', value),
        Relation::AtLeast => ('>', value - 1),
    };
    match kernel.name(var) {
        Some(name) => {
            let cut = if name.chars().nth(LONGEST_NAME).is_some() { "…" } else { "" };
            format!("{name:.LONGEST_NAME$}{cut} {sign} {value}")
        }
        None => format!("{var:?} {sign} {value}"),
    }
}
