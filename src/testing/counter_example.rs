//! What a failed check reports.

use std::fmt;

use fd_runtime::__private::Relation;
use fd_runtime::Error;
use fd_runtime::range::{IntoDomain, Open};

use super::oracle::Finding;
use super::trial::{Step, Trial};
use super::under_test::UnderTest;

/// What can be wrong with a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flaw {
    /// It removed a value of a solution, or failed while one was left.
    LostSolution,
    /// It accepted an assignment that is no solution.
    FalseSolution,
    /// Its propagators stopped while another run would narrow more, or never stopped. Often a
    /// chain is not watched, or a status is wrong.
    NoFixpoint,
    /// Steps that were undone still had an effect. Often a field should be a
    /// [`State`](crate::kernel::State).
    NotRestored,
    /// Its truth value stayed open when every other variable was fixed.
    Undecided,
    /// It kept a value that the consistency claimed for it would remove.
    Weak,
    /// It gave an error other than [`Error::Inconsistent`].
    Error(Error),
    /// A reason had a fact that was not true before the narrowing or the failure that it explains.
    UntrueReason,
    /// A reason did not imply what it explains, so a search that learns could lose a solution. Often
    /// a fact is missing or too weak, or a propagator reads a variable that it does not watch.
    WrongReason,
    /// It was claimed to be [`explained`](super::Check::explained), but whole domains or all the
    /// decisions had to serve as a reason.
    WeakReason,
}

impl Flaw {
    pub(super) fn is_in_a_reason(self) -> bool {
        matches!(self, Self::UntrueReason | Self::WrongReason | Self::WeakReason)
    }
}

impl fmt::Display for Flaw {
    #[cfg_attr(not(debug_assertions), inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::LostSolution => "the constraint loses a solution",
            Self::FalseSolution => "the constraint accepts a non-solution",
            Self::NoFixpoint => "propagation does not reach a fixpoint",
            Self::NotRestored => "backtracking does not restore the constraint",
            Self::Undecided => "the constraint does not decide its truth value",
            Self::Weak => "the constraint is less consistent than claimed",
            Self::Error(_) => "the constraint gives an error",
            Self::UntrueReason => "the constraint gives a reason that is not true",
            Self::WrongReason => "the constraint gives a reason that is not sufficient",
            Self::WeakReason => "the constraint does not explain itself",
        })
    }
}

/// A few steps that show a [`Flaw`]. It prints like this:
///
/// ```text
/// the constraint loses a solution
///   on the range Auto: x0 in 0, x1 in 1..2
///   post constraint(x0, x1)
///   then the store has x0 = 0, x1 = 2, but (x0 = 0, x1 = 1) is a solution
/// ```
///
/// The constraint's temporaries are called `t0`, `t1` and so on. A reason leaves out what was true
/// at the first mark.
#[derive(Clone, PartialEq, Eq)]
pub struct CounterExample {
    flaw: Flaw,
    lines: Vec<String>,
}

impl CounterExample {
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) fn new(tested: &UnderTest, trial: &Trial, finding: Finding) -> Self {
        let setup = &trial.setup;
        let declare = |(var, values): (usize, &Vec<i64>)| {
            format!("{} in {}", setup.name(var), values.to_domain().unwrap_or_default())
        };
        let domains = Vec::from_iter(setup.domains.iter().enumerate().map(declare)).join(", ");
        let arguments =
            Vec::from_iter(setup.arguments.iter().map(|&var| setup.name(var))).join(", ");
        let until = if finding.flaw.is_in_a_reason() { "" } else { " until just after the post" };
        let widen = |wide: &Open| format!("each x may also be in {wide}{until}");
        let describe = |step: &Step| match *step {
            Step::Post => {
                format!("post {}", setup.mode.describe(&format!("constraint({arguments})")))
            }
            Step::Narrow { var, relation, value, propagate } => {
                let pause = if propagate { "" } else { ", without propagating" };
                let relation = match relation {
                    Relation::Equal => "#=",
                    Relation::NotEqual => "#!=",
                    Relation::AtLeast => "#>=",
                    Relation::AtMost => "#=<",
                };
                format!("tell {} {relation} {value}{pause}", setup.name(var))
            }
            Step::Mark => "mark".to_owned(),
            Step::Undo => "undo to the mark".to_owned(),
        };
        let mut lines = vec![format!("on the range {}: {domains}", trial.range.name)];
        lines.extend(tested.wide.as_ref().filter(|_| trial.wide).map(widen));
        lines.extend(trial.steps.iter().map(describe));
        lines.push(format!("then {}", finding.text));
        Self { flaw: finding.flaw, lines }
    }

    /// What is wrong.
    pub fn flaw(&self) -> Flaw {
        self.flaw
    }
}

impl fmt::Display for CounterExample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.flaw.fmt(f)?;
        self.lines.iter().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

// `unwrap` and `?` in a test print this form.
impl fmt::Debug for CounterExample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for CounterExample {}
