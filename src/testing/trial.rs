//! A trial: some variables, the constraint on them, and a list of steps to take.

use std::any::type_name;

use fd_runtime::__private::Relation;
use fd_runtime::range::Range;
use fd_runtime::{Atom, Kernel, Literal};

use super::under_test::{PostMode, UnderTest};

/// A range that stores can be made on.
#[derive(Clone, Copy)]
pub(super) struct RangeChoice {
    pub name: &'static str,
    pub store: fn() -> Kernel,
}

impl RangeChoice {
    pub fn of<R: Range>() -> Self {
        let path = type_name::<R>();
        let end = path.find('<').unwrap_or(path.len());
        let name = &path[path[..end].rfind(':').map_or(0, |colon| colon + 1)..];
        Self { name, store: Kernel::with_range::<R> }
    }
}

/// The variables of a trial, and the constraint on them.
#[derive(Clone)]
pub(super) struct Setup {
    pub mode: PostMode,
    /// The values of each variable, ascending. The truth variable `b` comes last, if there is one.
    pub domains: Vec<Vec<i64>>,
    /// For each argument of the constraint, the index of its variable in `domains`.
    pub arguments: Vec<usize>,
}

impl Setup {
    /// Requires that each of `domains` belongs to some argument.
    pub fn new(mode: PostMode, mut domains: Vec<Vec<i64>>, arguments: Vec<usize>) -> Self {
        debug_assert!((0..domains.len()).all(|var| arguments.contains(&var)));
        domains.extend(mode.has_truth_var().then(|| vec![0, 1]));
        Self { mode, domains, arguments }
    }

    /// The number of variables, without `b`.
    pub fn vars_without_b(&self) -> usize {
        self.domains.len() - usize::from(self.mode.has_truth_var())
    }

    /// Whether one variable is passed as several arguments.
    pub fn is_aliased(&self) -> bool {
        self.vars_without_b() < self.arguments.len()
    }

    /// The name of a variable. Those beyond `domains` are the constraint's temporaries.
    pub fn name(&self, var: usize) -> String {
        match var.checked_sub(self.domains.len()) {
            Some(temporary) => format!("t{temporary}"),
            None if var < self.vars_without_b() => format!("x{var}"),
            None => "b".to_owned(),
        }
    }

    /// An assignment, in words.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn describe(&self, row: &[i64]) -> String {
        let describe = |(var, value)| format!("{} = {value}", self.name(var));
        format!("({})", Vec::from_iter(row.iter().enumerate().map(describe)).join(", "))
    }

    /// Every solution, by brute force.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn solutions(&self, tested: &UnderTest) -> Vec<Vec<i64>> {
        let assignments: usize = self.domains.iter().map(Vec::len).product();
        let (mut row, mut values) = (vec![0; self.domains.len()], vec![0; self.arguments.len()]);
        let mut solutions = Vec::new();
        for mut number in 0..assignments {
            for (value, domain) in row.iter_mut().zip(&self.domains).rev() {
                *value = domain[number % domain.len()];
                number /= domain.len();
            }
            for (value, &var) in values.iter_mut().zip(&self.arguments) {
                *value = row[var];
            }
            if self.mode.accepts((tested.predicate)(&values), row.last() == Some(&1)) {
                solutions.push(row.clone());
            }
        }
        solutions
    }
}

/// Whether `left` and `right` are in this relation.
pub(super) fn holds(left: i64, relation: Relation, right: i64) -> bool {
    Atom { var: Literal::TRUE.var(), relation, value: right }.holds(left)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// Posts the constraint, unless it is there already.
    Post,
    /// Narrows a variable. Propagation waits for the next step unless `propagate`, so that
    /// propagators also meet several changes at once.
    Narrow {
        var: usize,
        relation: Relation,
        value: i64,
        propagate: bool,
    },
    Mark,
    /// Returns to the latest mark, if there is one.
    Undo,
}

#[derive(Clone)]
pub(super) struct Trial {
    pub setup: Setup,
    pub range: RangeChoice,
    /// Whether the variables also have the values of [`UnderTest::wide`] until just after the post.
    pub wide: bool,
    pub steps: Vec<Step>,
}
