//! The linear consequences of a store's constraints. None of this is part of the API.
//!
//! A propagator sees one constraint. From these rows a search can see several at once: a cycle of
//! differences, the terms of an objective, or a linear program.

use alloc::vec::Vec;
use core::iter::from_fn;

use smallvec::SmallVec;

use super::{Kernel, Watches};
use crate::base::{Error, Literal, Var};
use crate::range::Open;

/// If `condition` is true, `terms + constant` is at most 0, or equal to 0.
#[derive(Clone, Debug)]
pub struct Row {
    /// Often [`Literal::TRUE`].
    pub condition: Literal,
    /// Each coefficient and its variable. A variable may repeat.
    pub terms: SmallVec<[(i64, Var); 3]>,
    /// What is added to them.
    pub constant: i64,
    /// Whether the sum is at least 0 too.
    pub is_equality: bool,
}

/// What propagators have told of their constraints.
#[derive(Clone, Debug)]
pub struct Relaxation {
    /// Each of these holds.
    pub rows: Vec<Row>,
    /// In each list, one row holds. They are inequalities, and have the same condition and first term.
    pub disjunctions: Vec<Vec<Row>>,
    /// Each literal is true exactly when its variable has its value.
    pub indicators: Vec<(Literal, Var, i64)>,
    /// If the literal is true, the variable is in the set.
    pub memberships: Vec<(Literal, Var, Open)>,
    /// The variables of each list differ.
    pub distinct: Vec<Vec<Var>>,
    /// An index, and a variable that is the constant at that index.
    pub lookups: Vec<(Var, Var, Vec<i64>)>,
    /// The condition of the rows that are being added.
    condition: Literal,
}

impl Relaxation {
    fn row(&self, terms: impl IntoIterator<Item = (i64, Var)>, constant: i64) -> Row {
        let mut terms = terms.into_iter();
        self.row_of(&mut || terms.next(), constant)
    }

    /// It is compiled once for all the kinds of iterator.
    fn row_of(&self, next: &mut dyn FnMut() -> Option<(i64, Var)>, constant: i64) -> Row {
        Row {
            condition: self.condition,
            terms: from_fn(next).collect(),
            constant,
            is_equality: false,
        }
    }

    /// `terms + constant ≤ 0`
    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (i64, Var)>, constant: i64) {
        self.push(self.row(terms, constant), false);
    }

    fn push(&mut self, row: Row, is_equality: bool) {
        self.rows.push(Row { is_equality, ..row });
    }

    /// `terms + constant > 0`
    pub fn above(&mut self, terms: impl IntoIterator<Item = (i64, Var)>, constant: i64) {
        self.at_most(terms.into_iter().map(|(coefficient, x)| (-coefficient, x)), 1 - constant);
    }

    /// `terms + constant = 0`
    pub fn equal(&mut self, terms: impl IntoIterator<Item = (i64, Var)>, constant: i64) {
        self.push(self.row(terms, constant), true);
    }

    /// At least one of the literals is true.
    pub fn clause(&mut self, literals: &[Literal]) {
        let terms = literals
            .iter()
            .map(|literal| (if literal.is_positive() { -1 } else { 1 }, literal.var()));
        self.at_most(
            terms,
            1 - literals.iter().filter(|literal| !literal.is_positive()).count() as i64,
        );
    }

    /// The term `result` is the greatest of the `items`, each of which is some terms and a constant.
    pub fn maximum<const N: usize>(
        &mut self,
        (sign, result): (i64, Var),
        items: impl IntoIterator<Item = ([(i64, Var); N], i64)>,
    ) {
        let mut options = Vec::new();
        for (terms, constant) in items {
            self.at_most(terms.into_iter().chain([(-sign, result)]), constant);
            options.push(
                self.row(
                    [(sign, result)].into_iter().chain(terms.map(|(c, x)| (-c, x))),
                    -constant,
                ),
            );
        }
        self.disjunctions.push(options);
    }

    /// `x` is in the set.
    pub fn member(&mut self, x: Var, set: Open) {
        self.memberships.push((self.condition, x, set));
    }

    /// Whether what is added now holds in any case, as `indicators`, `distinct` and `lookups` must.
    pub fn is_unconditional(&self) -> bool {
        self.condition == Literal::TRUE
    }

    /// Adds rows that hold only if `condition` is true. Those under two conditions are left out.
    pub fn provided(&mut self, condition: Literal, add: impl FnOnce(&mut Self)) {
        let outer = self.condition;
        if condition == Literal::TRUE || condition != Literal::FALSE && outer == Literal::TRUE {
            self.condition = if condition == Literal::TRUE { outer } else { condition };
            add(self);
            self.condition = outer;
        }
    }
}

#[doc(hidden)]
impl Kernel {
    /// The rows of all the propagators, retired or not.
    pub fn relaxation(&self) -> Result<Relaxation, Error> {
        let mut relaxation = Relaxation {
            rows: Vec::new(),
            disjunctions: Vec::new(),
            indicators: Vec::new(),
            memberships: Vec::new(),
            distinct: Vec::new(),
            lookups: Vec::new(),
            condition: Literal::TRUE,
        };
        for place in &self.model.cx.scheduler.propagators {
            self.model.network.pools[usize::from(place.pool)]
                .relax(place.position, &mut relaxation);
            self.model.cx.poll(16 * place.effort() as usize)?;
        }
        Ok(relaxation)
    }

    /// Shows `visit` the variables of each propagator, ascending and each once.
    pub fn for_each_scope(&self, visit: &mut dyn FnMut(&[Var])) -> Result<(), Error> {
        let (mut watches, mut scope) = (Watches::default(), Vec::new());
        for place in &self.model.cx.scheduler.propagators {
            watches.clear();
            self.model.network.pools[usize::from(place.pool)].watch(place.position, &mut watches);
            scope.clear();
            scope.extend(watches.vars());
            scope.sort_unstable();
            scope.dedup();
            visit(&scope);
            self.model.cx.poll(8 * scope.len())?;
        }
        Ok(())
    }

    /// The number of variables and propagators.
    pub fn model_size(&self) -> usize {
        self.model.cx.var_count() + self.model.cx.scheduler.propagators.len()
    }
}
