//! The linear inequalities and equations that follow from constraints.

use fd_runtime::__private::Row;
use fd_runtime::{Error, Literal, Var, to_value};

use super::{Constraint, Kind, LinearExpr, Relation};
use crate::constraints::arithmetic::{Application, Function};
use crate::constraints::global::Arguments;

#[derive(Default)]
pub(crate) struct Rows {
    pub rows: Vec<Row>,
    /// Of each of these lists, some row holds. They begin with the same term, so they say that it is at most
    /// the greatest of several sums.
    pub maxima: Vec<Vec<Row>>,
}

fn row(condition: Literal, expr: LinearExpr, is_equality: bool) -> Option<Row> {
    let constant = to_value(expr.constant).ok().filter(|_| condition != Literal::FALSE)?;
    Some(Row { condition, terms: expr.terms.into_vec(), constant, is_equality })
}

impl Rows {
    /// The rows of the constraints that `list` shows to its argument.
    pub fn of(
        list: impl FnOnce(&mut dyn FnMut(&Constraint) -> Result<(), Error>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let mut rows = Self::default();
        list(&mut |constraint| {
            rows.add(constraint);
            Ok(())
        })?;
        Ok(rows)
    }

    fn add(&mut self, constraint: &Constraint) {
        let Constraint { holds, fails, .. } = *constraint;
        match &constraint.kind {
            Kind::Linear(expr, relation) => {
                self.add_linear(holds, (expr.clone(), *relation));
                if fails != Literal::FALSE {
                    self.add_linear(fails, expr.clone().opposite(*relation));
                }
            }
            &Kind::Function(Application { function, arguments: [a, b], offset, result }) => {
                match function {
                    Function::Max | Function::Min => {
                        self.add_extremum(
                            holds,
                            if function == Function::Max { 1 } else { -1 },
                            &[a, b],
                            result,
                        );
                    }
                    Function::Abs => self.add_maximum(
                        holds,
                        (1, result),
                        [1, -1].map(|sign| LinearExpr::new([(sign, a)], 0)),
                    ),
                    Function::Distance => {
                        let difference = LinearExpr::new([(1, a), (-1, b)], -offset);
                        self.add_maximum(
                            holds,
                            (1, result),
                            [difference.clone(), difference.negated()],
                        );
                    }
                    _ => {}
                }
            }
            Kind::Global(global) => match global.arguments() {
                Arguments::Extremum { sign, items, result } => {
                    self.add_extremum(holds, sign, items, result)
                }
                Arguments::DomainSum { weights, vars } => {
                    let terms = weights.iter().copied().zip(vars.iter().copied());
                    self.add_linear(holds, (LinearExpr::new(terms, 0), Relation::Equal));
                }
                _ => {}
            },
            Kind::Opaque(opaque) => self.rows.extend_from_slice(&opaque.rows),
            Kind::Member(..) | Kind::Clause(_) | Kind::Indexical(_) => {}
        }
    }

    fn add_linear(&mut self, condition: Literal, (mut expr, relation): (LinearExpr, Relation)) {
        if relation != Relation::NotEqual {
            expr.merge_terms();
            self.rows.extend(row(condition, expr, relation == Relation::Equal));
        }
    }

    fn add_extremum(&mut self, condition: Literal, sign: i64, items: &[Var], result: Var) {
        self.add_maximum(
            condition,
            (sign, result),
            items.iter().map(|&x| LinearExpr::new([(sign, x)], 0)),
        );
    }

    /// The term `result` is the greatest of the `items`.
    fn add_maximum(
        &mut self,
        condition: Literal,
        result: (i64, Var),
        items: impl IntoIterator<Item = LinearExpr>,
    ) {
        let mut ways = Vec::new();
        for item in items {
            let mut excess = item.negated();
            excess.terms.insert(0, result);
            self.add_linear(condition, (excess.clone().negated(), Relation::AtMost));
            ways.push(row(condition, excess, false));
        }
        self.maxima.extend(ways.into_iter().collect::<Option<_>>());
    }
}
