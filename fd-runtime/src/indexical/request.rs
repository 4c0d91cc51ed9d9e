//! What can be asked of the description of a rule.

use super::describe::range::RangeExpr;
use super::evaluate::truth::{Truth, member};
use super::evaluate::view::LazyRange;
use super::explain::past;
use super::explain::range::{Past, membership};
use super::narrow::{exclude, keep_within};
use crate::base::{Failure, Var};
use crate::domain::Context;
use crate::explain::Reason;

pub enum Request<'a, 'r> {
    Now(&'a mut Context, Action),
    Past(&'a mut Reason<'r>, Question),
}

/// What to do with a rule over the present domains.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Test,
    Enforce,
    Refute,
}

/// What to do with a rule over the domains of a reason.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    Test,
    /// Explain it if it has this truth.
    ExplainIf(Truth),
}

/// The truth of a rule, unless the request was to prune.
pub type Answer = Result<Truth, Failure>;

/// A rule, as a function of its operands that passes its variable and its range to a request.
pub trait Description<O>: Fn(Request, &O) -> Answer + Copy + Send + Sync + 'static {}

impl<O, F: Fn(Request, &O) -> Answer + Copy + Send + Sync + 'static> Description<O> for F {}

impl Request<'_, '_> {
    /// Answers for `x in range`. Rules of one shape share this code.
    #[inline(never)]
    pub fn about(self, x: Var, range: impl RangeExpr) -> Answer {
        match self {
            Self::Now(cx, action) => {
                let range = range.now(cx);
                action.run(cx, x, &range)
            }
            Self::Past(reason, question) => Ok(question.answer(reason, x, Past(&range))),
        }
    }
}

impl Action {
    fn run(self, cx: &mut Context, x: Var, range: &dyn LazyRange) -> Answer {
        match self {
            Self::Test => Ok(member(cx, x, range)),
            Self::Enforce => keep_within(cx, x, range).map(|()| Truth::Maybe),
            Self::Refute => exclude(cx, x, range).map(|()| Truth::Maybe),
        }
    }
}

impl Question {
    fn answer(self, reason: &mut Reason, x: Var, range: Past) -> Truth {
        let truth = past::member(x, range, reason);
        if matches!(self, Self::ExplainIf(wanted) if wanted == truth) {
            membership(x, range, reason, truth == Truth::Yes);
        }
        truth
    }
}
