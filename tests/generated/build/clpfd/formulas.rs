//! Comparisons, connectives and calls.

use super::terms::infix;
use super::{Level, Piece, Writer};

const COMPARISONS: [(&str, &str); 8] = [
    ("#=", "eq"),
    ("#=", "eq"),
    ("#!=", "ne"),
    ("#<", "lt"),
    ("#<=", "le"),
    ("#=<", "le"),
    ("#>", "gt"),
    ("#>=", "ge"),
];

/// Each with its own level, those of its two sides, and its meaning on `bool`s.
const CONNECTIVES: [(&str, [Level; 3], &str); 5] = [
    ("#<==>", [Level::Iff, Level::Iff, Level::Implication], "=="),
    ("#==>", [Level::Implication, Level::Or, Level::Implication], "<="),
    ("#<==", [Level::Implication, Level::Or, Level::Implication], ">="),
    ("||", [Level::Or, Level::Or, Level::And], "|"),
    ("&&", [Level::And, Level::And, Level::Comparison], "&"),
];

fn compare(left: &Piece, (symbol, method): (&str, &str), right: &Piece) -> Piece {
    let meaning = format!("compare({}, i128::{method}, {})", left.meaning, right.meaning);
    Piece::new(Level::Comparison, format!("{} {symbol} {}", left.text, right.text), meaning)
}

impl Writer {
    /// Any formula, or one of the forms that the translator treats specially between commas.
    pub(super) fn statements(&mut self) -> Vec<Piece> {
        let differ = ("#!=", "ne");
        match self.random.below(16) {
            0..3 => vec![compare(&self.term(0), ("#=", "eq"), &self.function(2))],
            3 => {
                let (x, y, offset) = (self.variable(), self.variable(), self.term(0));
                let (above, below) = (infix(&y, "+", &offset), infix(&x, "+", &self.integer()));
                vec![compare(&x, differ, &above), compare(&below, differ, &y)]
            }
            4 => {
                let distance = infix(&self.variable(), "-", &self.variable());
                vec![compare(&Piece::call("abs", "abs", &[distance]), differ, &self.term(0))]
            }
            _ => vec![self.formula(2)],
        }
    }

    pub(super) fn formula(&mut self, depth: u32) -> Piece {
        match self.random.below(if depth == 0 { 10 } else { 22 }) {
            0 => Piece::new(Level::Atom, "p", "holds(p)"),
            1 | 2 => {
                let (term, range) = (self.term(depth.min(1)), self.range(2));
                let meaning = format!("{}.has({})", range.meaning, term.meaning);
                Piece::new(Level::Comparison, format!("{} in {}", term.text, range.text), meaning)
            }
            3..11 => {
                let (left, right) = (self.term(depth.max(1)), self.term(depth.min(1)));
                compare(&left, self.random.pick(&COMPARISONS), &right)
            }
            11 => self.call(depth - 1),
            20 | 21 => {
                let name = self.random.pick(&["all_of", "any_of"]);
                Piece::call(
                    name,
                    &format!("{name}_truths"),
                    &[self.generator(|writer| writer.formula(depth - 1))],
                )
            }
            12 | 13 => {
                let inner = self.formula(depth - 1);
                let text = format!("!{}", inner.at(Level::Comparison));
                Piece::new(Level::Comparison, text, format!("(!{})", inner.meaning))
            }
            _ => {
                let (a, b) = (self.formula(depth - 1), self.formula(depth - 1));
                let (symbol, [level, left, right], operator) = self.random.pick(&CONNECTIVES);
                let meaning = format!("({} {operator} {})", a.meaning, b.meaning);
                Piece::new(level, format!("{} {symbol} {}", a.at(left), b.at(right)), meaning)
            }
        }
    }

    fn call(&mut self, depth: u32) -> Piece {
        match self.random.below(3) {
            0 => {
                let Piece { text, meaning, .. } = self.formula(depth);
                Piece::new(Level::Atom, format!("clpfd! {{ {text} }}"), meaning)
            }
            1 => Piece::call("all_different", "distinct", &[self.list(depth)]),
            _ => {
                let parts = [self.list(0), argument(self.term(0)), argument(self.term(depth))];
                let [list, index, value] = parts.each_ref().map(|part| &part.meaning);
                let meaning = format!("compare(item({list}, {index}), i128::eq, {value})");
                Piece { meaning, ..Piece::call("element", "", &parts) }
            }
        }
    }
}

/// A global takes a single Rust value as it is, which would not compile for a `Term` or a wide literal.
/// An `if` is Rust's there too, unless its condition has a `#`.
fn argument(mut term: Piece) -> Piece {
    let is_rust = |rest: &str| !rest.split('{').next().is_some_and(|test| test.contains('#'));
    if term.text.split("(if ").skip(1).any(is_rust) {
        term.text = format!("term! {{ {} }}", term.text);
    }
    let bare = term.text.trim_matches(['(', ')']);
    if bare.starts_with("term!") || bare.parse::<i64>().is_ok_and(|n| i32::try_from(n).is_err()) {
        return Piece::new(Level::Atom, format!("({} + 0)", term.text), term.meaning);
    }
    term
}
