//! The linear consequences of a propagator.

use alloc::vec::Vec;

use crate::base::{Literal, Var};

/// Takes linear constraints that follow from a propagator's own: see
/// [`Propagator::relax`](crate::Propagator::relax).
#[derive(Debug)]
pub struct Relaxation {
    rows: Vec<Row>,
    /// The condition of the rows that are being added.
    condition: Literal,
}

/// If `condition` is true, `terms + constant` is at most 0, or equal to 0.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the type's own comment names each field")]
pub struct Row {
    pub condition: Literal,
    pub terms: Vec<(i64, Var)>,
    pub constant: i64,
    pub is_equality: bool,
}

impl Relaxation {
    /// The rows that `relax` adds.
    pub(super) fn rows_of(relax: impl FnOnce(&mut Self)) -> Vec<Row> {
        let mut relaxation = Self { rows: Vec::new(), condition: Literal::TRUE };
        relax(&mut relaxation);
        relaxation.rows
    }

    fn add(&mut self, terms: Vec<(i64, Var)>, value: i64, is_equality: bool) {
        let row = |constant| Row { condition: self.condition, terms, constant, is_equality };
        self.rows.extend(value.checked_neg().map(row));
    }

    /// The `terms`, each a coefficient times a variable, add up to at most `limit`.
    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (i64, Var)>, limit: i64) {
        self.add(terms.into_iter().collect(), limit, false);
    }

    /// The `terms` add up to `total`.
    pub fn equal(&mut self, terms: impl IntoIterator<Item = (i64, Var)>, total: i64) {
        self.add(terms.into_iter().collect(), total, true);
    }

    /// Adds rows that hold only if `condition` is true. Those under two conditions are left out.
    pub(super) fn provided(&mut self, condition: Literal, add: impl FnOnce(&mut Self)) {
        if self.condition == Literal::TRUE && condition != Literal::FALSE {
            self.condition = condition;
            add(self);
            self.condition = Literal::TRUE;
        }
    }
}
