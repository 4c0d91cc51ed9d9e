//! Arithmetic that is not linear, by intervals (Moore, 1966). Each argument is cut into its negative
//! part, 0 and its positive part, and on each of those the magnitude of the result is monotone.

use crate::domains::{Domains, INFINITY, Term};
use crate::formula::{Formula, Global};

/// These mean what they do in FlatZinc, where a quotient is rounded toward 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Times,
    Div,
    Mod,
    Pow,
}

/// The operation is defined for `a` and `b`, and gives the `result`.
pub struct Function {
    pub operation: Operation,
    pub a: Term,
    pub b: Term,
    pub result: Term,
}

/// Some integers of one sign, by the bounds of their magnitude. The upper one may be [`INFINITY`] or more.
#[derive(Clone, Copy)]
struct Part {
    sign: i128,
    least: i128,
    most: i128,
}

fn parts(term: Term, domains: &Domains) -> impl Iterator<Item = Part> {
    [-1, 0, 1].into_iter().filter_map(move |sign: i8| match sign {
        0 => domains.contains(term, 0).then_some(Part { sign: 0, least: 0, most: 0 }),
        _ => {
            let magnitude =
                Term { sign: sign * term.sign, offset: i64::from(sign) * term.offset, ..term };
            Some(Part {
                sign: sign.into(),
                least: domains.next(magnitude, 1)?,
                most: domains.max(magnitude),
            })
        }
    })
}

impl Operation {
    /// The signs that the result may have, and the bounds of its magnitude, unless it is undefined.
    fn apply(self, a: Part, b: Part) -> Option<([i128; 2], i128, i128)> {
        let quotients =
            || (a.least / b.most, if a.most == INFINITY { INFINITY } else { a.most / b.least });
        let power = |base: i128, exponent: i128| base.saturating_pow(exponent.min(200) as u32);
        let parity = |exponent: i128| if exponent % 2 == 0 { 1 } else { a.sign };
        let signs_of_power = if b.least == b.most { [parity(b.least); 2] } else { [1, a.sign] };
        Some(match self {
            Self::Times => (
                [a.sign * b.sign; 2],
                a.least.saturating_mul(b.least),
                a.most.saturating_mul(b.most),
            ),
            Self::Div | Self::Mod if b.sign == 0 => return None,
            Self::Div => ([a.sign * b.sign; 2], quotients().0, quotients().1),
            Self::Mod => match quotients() {
                (low, high) if low == high => {
                    ([a.sign; 2], a.least - low * b.most, (a.most - low * b.least).min(b.most - 1))
                }
                _ => ([a.sign; 2], 0, a.most.min(b.most - 1)),
            },
            Self::Pow if b.sign < 0 && a.sign == 0 => return None,
            Self::Pow if b.sign < 0 => {
                (signs_of_power, (a.most == 1).into(), (a.least == 1).into())
            }
            Self::Pow => (signs_of_power, power(a.least, b.least), power(a.most, b.most)),
        })
    }
}

impl Global for Function {
    fn scope(&self) -> Vec<Term> {
        vec![self.a, self.b, self.result]
    }

    fn is_false(&self, domains: &Domains) -> bool {
        let is_possible = |(signs, least, most): ([i128; 2], i128, i128)| {
            let [least, most] = [least, most].map(|end| end.min(INFINITY));
            let meets = |sign| if sign < 0 { (-most, -least) } else { (least, most) };
            signs.map(meets).into_iter().any(|(min, max)| domains.meets(self.result, min, max))
        };
        !parts(self.a, domains).any(|a| {
            let others = parts(self.b, domains).filter(|b| self.a != self.b || a.sign == b.sign);
            others.filter_map(|b| self.operation.apply(a, b)).any(is_possible)
        })
    }
}

pub fn absolute(a: Term, result: Term) -> Formula {
    let negated = Formula::compare(&[a, result], Term::constant(0), true);
    let case = |sign: Formula, value| Formula::All(vec![sign, result.at_least(0).into(), value]);
    Formula::Any(vec![
        case(a.at_least(0).into(), Formula::equal(a, result)),
        case(a.at_most(-1).into(), negated),
    ])
}

/// The result is the greatest of the items, or else the least.
pub fn extremum(is_greatest: bool, items: &[Term], result: Term) -> Formula {
    let at_most =
        |a, b| if is_greatest { Formula::at_most(&[a], b) } else { Formula::at_most(&[b], a) };
    let is_reached = Formula::any(items.iter().map(|&item| Formula::equal(item, result)));
    Formula::all(items.iter().map(|&item| at_most(item, result)).chain([is_reached]))
}
