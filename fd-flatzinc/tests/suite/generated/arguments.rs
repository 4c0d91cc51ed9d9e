//! Variables, constants and arrays of them, as the arguments of a call.

use std::ops::RangeInclusive;

use super::problem::{ABSENT, Expr, Formula, Generator, Int, Kind, expr, joined, list};

/// The index set of an array.
#[derive(Clone, Copy)]
pub struct Indices {
    pub first: i64,
    pub length: usize,
}

impl Indices {
    pub fn range(self) -> RangeInclusive<i64> {
        self.first..=self.first + self.length as i64 - 1
    }

    pub fn text(self) -> String {
        format!("{}..{}", self.first, self.range().end())
    }

    /// An array with these indices.
    pub fn array<T: Clone + 'static>(self, mut item: impl FnMut() -> Expr<T>) -> Expr<Vec<T>> {
        let (indices, items) = (self.text(), list(self.range().map(|_| item()).collect()));
        expr!("array1d({indices}, {items})", |items| items)
    }

    /// The item of an array with these indices, if it has one at `index`.
    pub fn get<T: Clone>(self, items: &[T], index: i64) -> Option<T> {
        items.get(usize::try_from(index - self.first).ok()?).cloned()
    }
}

pub fn number(value: i64) -> Int {
    Expr::constant(if value < 0 { format!("({value})") } else { value.to_string() }, value)
}

pub fn set_literal(members: Vec<i64>) -> Expr<Vec<i64>> {
    // MiniZinc 2.6.4 cannot always tell the type of `{}`.
    let text =
        if members.is_empty() { "(1..0)".into() } else { format!("{{{}}}", joined(&members)) };
    Expr::constant(text, members)
}

impl Generator<'_> {
    /// An index set of at least `fewest` indices, which seldom begins at 1.
    pub fn indices(&mut self, fewest: usize) -> Indices {
        let length = self.random.pick(&[0, 1, 2, 2, 3, 3, 3, 3, 4, 4]).max(fewest);
        self.indices_of(length)
    }

    pub fn indices_of(&mut self, length: usize) -> Indices {
        Indices { first: self.random.pick(&[1, 1, 0, 2, -1, -4]), length }
    }

    /// Some of the values, and at least one.
    fn domain(&mut self, range: RangeInclusive<i64>) -> Vec<i64> {
        let values = self.subset(range.clone(), 0.85);
        if values.is_empty() { vec![self.within(range)] } else { values }
    }

    /// An integer within `range`: mostly a new variable, but also a repeated one or a constant.
    pub fn int(&mut self, range: RangeInclusive<i64>) -> Int {
        let domain = self.domain(range.clone());
        let choice = self.below(10);
        let new = if choice < 7 { self.declare(Kind::Int, &domain, domain.clone()) } else { None };
        new.or_else(|| (choice < 8).then(|| self.reuse(Kind::Int, |x| range.contains(&x)))?)
            .unwrap_or_else(|| self.constant(range))
    }

    pub fn constant(&mut self, range: RangeInclusive<i64>) -> Int {
        number(self.within(range))
    }

    /// A new or repeated Boolean variable, or a constant.
    pub fn boolean(&mut self) -> Formula {
        let choice = self.below(10);
        let new = if choice < 6 { self.declare(Kind::Bool, &[], vec![0, 1]) } else { None };
        match new.or_else(|| (choice < 9).then(|| self.reuse(Kind::Bool, |_| true))?) {
            Some(variable) => variable.map(|value| value == 1),
            None => self.truth(),
        }
    }

    pub fn truth(&mut self) -> Formula {
        let truth = self.random.chance(0.5);
        Expr::constant(truth, truth)
    }

    /// An optional integer, in any of the ways in which a model may come by one.
    pub fn optional(&mut self, range: RangeInclusive<i64>) -> Expr<Option<i64>> {
        let domain = self.domain(range.clone());
        let variable = match self.below(10) {
            0..=3 => self.declare(Kind::Optional, &domain, [&domain[..], &[ABSENT]].concat()),
            4 => self.reuse(Kind::Optional, |x| x == ABSENT || range.contains(&x)),
            5 | 6 => return self.int(range).map(Some),
            7 => {
                let (occurs, value) = (self.boolean(), self.int(range));
                return expr!("if {occurs} then {value} else <> endif", |occurs, value| occurs
                    .then_some(value));
            }
            _ => None,
        };
        variable.map_or(Expr::constant("<>", None), |x| x.map(|x| (x != ABSENT).then_some(x)))
    }

    pub fn ints(&mut self, indices: Indices, range: RangeInclusive<i64>) -> Expr<Vec<i64>> {
        typed("var int", indices.array(|| self.int(range.clone())))
    }

    pub fn constants(&mut self, indices: Indices, range: RangeInclusive<i64>) -> Expr<Vec<i64>> {
        typed("int", indices.array(|| self.constant(range.clone())))
    }

    pub fn booleans(&mut self, indices: Indices) -> Expr<Vec<bool>> {
        typed("var bool", indices.array(|| self.boolean()))
    }

    pub fn optionals(
        &mut self,
        indices: Indices,
        range: RangeInclusive<i64>,
    ) -> Expr<Vec<Option<i64>>> {
        let items = indices.array(|| self.optional(range.clone()));
        // MiniZinc 2.6.4 refuses an array literal that holds only `<>`.
        let text = items.to_string().replace("[<>", "[nothing");
        typed("var opt int", expr!("{text}", |items| items))
    }

    /// An array of integers, which are optional half of the time.
    pub fn maybe_optionals(
        &mut self,
        indices: Indices,
        range: RangeInclusive<i64>,
    ) -> Expr<Vec<Option<i64>>> {
        if self.random.chance(0.5) {
            return self.optionals(indices, range);
        }
        self.ints(indices, range).map(|values| values.into_iter().map(Some).collect())
    }
}

/// Names the type of an array's items. Without that, a call with `[]` or `[<>]` is ambiguous.
fn typed<T: Clone + 'static>(item_type: &str, array: Expr<T>) -> Expr<T> {
    let function = item_type.replace(' ', "_");
    expr!("{function}s({array})", |array| array)
}

/// The declarations that the arguments need: the functions that [`typed`] calls, and `nothing`.
pub fn prelude() -> String {
    let function = |item_type: &str| {
        let (name, array) = (item_type.replace(' ', "_"), format!("array[int] of {item_type}"));
        format!("function {array}: {name}s({array}: items) = items;\n")
    };
    ["int", "var int", "var bool", "var opt int"].map(function).concat()
        + "opt int: nothing = <>;\n"
}
