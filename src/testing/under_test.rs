//! The constraint under test, with its type erased, and what is claimed of it.

use fd_runtime::range::Open;
use fd_runtime::{Constraint, Error, Literal, Model, Var};

/// How the constraint is given to a store. `b` is one more variable, in 0..1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PostMode {
    Posted,
    Negated,
    Equivalent,
    Implied,
    Implying,
    /// Like `Equivalent`, through `Constraint::to_literal`.
    Literal,
}

impl PostMode {
    pub const ALL: [Self; 6] = [
        Self::Posted,
        Self::Negated,
        Self::Equivalent,
        Self::Implied,
        Self::Implying,
        Self::Literal,
    ];

    pub fn has_truth_var(self) -> bool {
        !matches!(self, Self::Posted | Self::Negated)
    }

    /// Whether an assignment is a solution, given whether the constraint `holds` and the value of
    /// `b`.
    pub fn accepts(self, holds: bool, b: bool) -> bool {
        match self {
            Self::Posted => holds,
            Self::Negated => !holds,
            Self::Equivalent | Self::Literal => b == holds,
            Self::Implied => !b || holds,
            Self::Implying => b || !holds,
        }
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn post(self, c: &impl Constraint, model: &mut Model, b: Literal) -> Result<(), Error> {
        let (holds, fails) = match self {
            Self::Posted => return c.post(model),
            Self::Literal => return c.to_literal(model)?.reify(model, b, !b),
            Self::Negated => (Literal::FALSE, Literal::TRUE),
            Self::Equivalent => (b, !b),
            Self::Implied => (b, Literal::FALSE),
            Self::Implying => (Literal::FALSE, !b),
        };
        c.reify(model, holds, fails)
    }

    #[cfg_attr(not(debug_assertions), inline)]
    pub fn describe(self, constraint: &str) -> String {
        match self {
            Self::Posted => constraint.to_owned(),
            Self::Negated => format!("!{constraint}"),
            Self::Equivalent => format!("b #<==> {constraint}"),
            Self::Implied => format!("b #==> {constraint}"),
            Self::Implying => format!("b #<== {constraint}"),
            Self::Literal => format!("b #<==> {constraint}.to_literal()"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Consistency {
    Bounds,
    Domain,
}

pub(super) type Post<'a> = dyn Fn(&[Var], PostMode, &mut Model, Literal) -> Result<(), Error> + 'a;
pub(super) type Predicate<'a> = dyn Fn(&[i64]) -> bool + 'a;

pub(super) struct UnderTest<'a> {
    pub post: Box<Post<'a>>,
    pub predicate: Box<Predicate<'a>>,
    pub consistency: Option<Consistency>,
    /// Whether a weak reason is a flaw.
    pub explained: bool,
    /// The extra values that `Check::widened` gives the variables of some trials until the post.
    pub wide: Option<Open>,
}
