//! `element_2d`: the cell of a matrix at a variable row and column.

use fd_runtime::{Constraint, Error, Literal, Model, Var};

use super::domain_sum::DomainSum;
use super::element::Element;
use super::support::decomposition::{at_least, below, has_value, linear, literals, same};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, Input, inputs, integers, same_length,
};
use super::table::Table;
use crate::constraints::linear::equal;
use crate::constraints::logic::conjunction;

/// `rows[row][column]` is `value`, counting from 0. An index outside the matrix makes it false.
///
/// With integers for cells it is a [`table`](crate::global::table()), and domain-consistent.
/// Otherwise it is an [`element`](crate::global::element()), at a position that
/// [`domain_sum`](crate::global::domain_sum()) ties to the row and the column.
///
/// ```
/// use clpfd::global::element_2d;
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let (from, to, distance) = (store.var(..), store.var(..), store.var(6..));
/// store.post(element_2d([[0, 4, 9], [4, 0, 5]], from, to, distance))?;
/// assert_eq!((store.value(from), store.value(to)), (Some(0), Some(2)));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn element_2d(
    rows: impl IntoIterator<Item: IntoIterator<Item: Argument>>,
    row: impl Argument,
    column: impl Argument,
    value: impl Argument,
) -> Global {
    let rows = Vec::from_iter(rows.into_iter().map(inputs));
    let (terms, cells) = ([row.input(), column.input(), value.input()], rows.concat());
    let (height, width) = (rows.len(), rows.first().map_or(0, Vec::len));
    let checked =
        rows.iter().try_for_each(|row| same_length("two rows of `element_2d`", width, row.len()));
    let triple = |(at, cell): (usize, &Input)| match *cell {
        Input::Int(value) => Some(integers([(at / width) as i64, (at % width) as i64, value])),
        _ => None,
    };
    let name = "element_2d";
    match cells.iter().enumerate().map(triple).collect::<Option<Result<Vec<_>, _>>>() {
        Some(triples) if checked.is_ok() => {
            Global::new(name, &[&terms], triples.and_then(|rows| Table::new(3, rows)))
        }
        _ => Global::new(name, &[&terms, &cells], checked.map(|()| Matrix { height, width })),
    }
}

/// The operands are the row, the column, the value, and the cells row by row.
#[derive(Clone, Copy)]
struct Matrix {
    height: usize,
    width: usize,
}

impl Matrix {
    /// An implication for each cell. Each step of a proof is then about one cell, and none about a position.
    fn post_by_cells(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (holds, model) = (conditional.holds, &mut *conditional.model);
        let rows = literals(model, (0..self.height).map(|row| has_value(vars[0], row as i64)))?;
        let columns =
            literals(model, (0..self.width).map(|column| has_value(vars[1], column as i64)))?;
        vars[3..].iter().enumerate().try_for_each(|(at, &cell)| {
            let is_chosen =
                conjunction(model, vec![holds, rows[at / self.width], columns[at % self.width]])?;
            same(cell, vars[2]).reify(model, is_chosen, Literal::FALSE)
        })
    }

    /// Whether the indices are inside, and the operands of a lookup at their position, or else at 0.
    #[inline]
    fn lookup(&self, model: &mut Model, vars: &[Var]) -> Result<(Literal, Vec<Var>), Error> {
        let (row, column) = (vars[0], vars[1]);
        let mut limits = literals(model, [at_least(row, 0), at_least(column, 0)])?;
        limits.extend(literals(model, [below(row, self.height), below(column, self.width)])?);
        let is_inside = conjunction(model, limits)?;
        let position = model.temporary(0, (self.height * self.width) as i64 - 1)?;
        let offset = linear([(self.width as i64, row), (1, column), (-1, position)], 0);
        equal(offset).reify(model, is_inside, Literal::FALSE)?;
        has_value(position, 0).reify(model, !is_inside, Literal::FALSE)?;
        Ok((is_inside, [&[position], &vars[2..]].concat()))
    }
}

impl Definition for Matrix {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (Self { height, width }, [row, column, value]) = (*self, [vars[0], vars[1], vars[2]]);
        Arguments::Element2d { cells: &vars[3..], height, width, row, column, value }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let inside = |index: i64, len| usize::try_from(index).ok().filter(|&index| index < len);
        let cell = inside(values[0], self.height).zip(inside(values[1], self.width));
        cell.is_some_and(|(row, column)| values[3 + row * self.width + column] == values[2])
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        for (index, len) in [(vars[0], self.height), (vars[1], self.width)] {
            conditional.require(at_least(index, 0))?;
            conditional.require(below(index, len))?;
        }
        if conditional.model.is_proving() {
            return self.post_by_cells(conditional, vars);
        }
        let (is_inside, lookup) = self.lookup(conditional.model, vars)?;
        conditional.require(is_inside)?;
        DomainSum(vec![self.width as i64, 1, -1])
            .post(conditional, &[vars[0], vars[1], lookup[0]])?;
        Element.post(conditional, &lookup)
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let (is_inside, lookup) = self.lookup(model, vars)?;
        let is_found = Element.truth(model, &lookup)?;
        is_found.map(|is_found| conjunction(model, vec![is_inside, is_found])).transpose()
    }
}
