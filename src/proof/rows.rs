//! Why a linear constraint holds.
//!
//! The relaxation makes many rows and cuts that never lead to a conclusion. So each carries its derivation, which is
//! written only when a step needs it.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::{Log, Names, Step, StepNumber, Text};
use crate::problem::Column;
use crate::support::lock::lock;

/// The sum of the terms and the constant is at most 0, or is 0.
#[derive(Clone)]
pub(crate) struct Row {
    pub terms: Vec<(i128, Column)>,
    pub constant: i128,
    pub is_equality: bool,
}

/// Multiples of the negation of a cut, of one side of its split and of some rows, whose sum is a contradiction.
#[derive(Clone)]
pub(crate) struct Case {
    pub of_negation: i128,
    pub of_side: i128,
    pub rows: Vec<(i128, Derivation)>,
}

enum State {
    /// The row follows from one constraint.
    Given(Row),
    Sum(Vec<(i128, Derivation)>),
    /// A split has a case for each of its sides, and so has an equation.
    Cut {
        row: Row,
        split: Option<Row>,
        cases: Vec<Case>,
    },
    Written(Step),
}

#[derive(Clone)]
pub(crate) struct Derivation(Arc<Mutex<State>>);

impl Derivation {
    fn new(state: State) -> Self {
        Self(Arc::new(Mutex::new(state)))
    }

    pub fn given(row: Row) -> Self {
        Self::new(State::Given(row))
    }

    pub fn sum(rows: Vec<(i128, Self)>) -> Self {
        Self::new(State::Sum(rows))
    }

    /// A row that is a sum of others, divided and rounded. An equation must be a sum of equations.
    pub fn rounded(row: Row, divisor: i128, rows: Vec<(i128, Self)>) -> Self {
        let signs = if row.is_equality { &[1, -1][..] } else { &[1] };
        let case = |&sign: &i128| {
            let rows =
                rows.iter().map(|(multiplier, row)| (sign * multiplier, row.clone())).collect();
            Case { of_negation: divisor, of_side: 0, rows }
        };
        Self::new(State::Cut { cases: signs.iter().map(case).collect(), row, split: None })
    }

    /// A row that holds where the `split` does, by the first case, and elsewhere by the second.
    pub fn split(row: Row, split: Row, cases: [Case; 2]) -> Self {
        Self::new(State::Cut { row, split: Some(split), cases: cases.into() })
    }

    /// Writes what has not been written. That recurses, so whoever makes a long chain of derivations writes each.
    pub fn write(&self, log: &Log, names: &Names, text: &mut Text) -> StepNumber {
        let state = &mut *lock(&self.0);
        let mut cite = |rows: &[(i128, Self)]| {
            Vec::from_iter(
                rows.iter()
                    .filter(|own| own.0 != 0)
                    .map(|own| (own.0, own.1.write(log, names, text))),
            )
        };
        let append = |text: &mut Text, rows: Vec<(i128, StepNumber)>| {
            rows.into_iter().for_each(|(multiplier, row)| _ = text.int(multiplier).step(row));
        };
        let number;
        match &*state {
            State::Written(step) => return step.number(),
            State::Given(row) => {
                number = text.begin_step('r');
                names.write_row(text, row);
            }
            State::Sum(rows) => {
                let rows = cite(rows);
                number = text.begin_step('s');
                append(text, rows);
            }
            State::Cut { row, split, cases } => {
                let cited = Vec::from_iter(cases.iter().map(|case| cite(&case.rows)));
                number = text.begin_step('u');
                names.write_row(text, row);
                split.iter().for_each(|own| names.write_row(text.word("?"), own));
                for (case, rows) in cases.iter().zip(cited) {
                    text.word(":").int(case.of_negation).word("!");
                    split.iter().for_each(|_| _ = text.int(case.of_side).word("?"));
                    append(text, rows);
                }
            }
        }
        *state = State::Written(log.hold(text, number));
        number
    }
}

impl fmt::Debug for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Derivation")
    }
}
