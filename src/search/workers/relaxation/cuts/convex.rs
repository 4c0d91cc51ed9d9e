//! Outer approximation of squares and powers (Kelley, 1960). A convex function of an integer lies
//! above the line through any two of its neighbouring points, and below the line through its ends.

use fd_runtime::{Context, Var};

use super::super::program::{Affine, Program, Sum};
use super::Round;
use crate::constraints::arithmetic::{Application, Function};
use crate::problem::{Column, Kind, Problem};

/// `result` is `base` to the power of `exponent`, which is convex between the bounds of the base.
pub(super) struct Curve {
    base: Affine,
    bounds: (i64, i64),
    exponent: u32,
    result: Affine,
}

/// The base, the exponent and the result of each convex power.
fn powers(problem: &Problem) -> impl Iterator<Item = (Var, u32, Var)> {
    problem.constraints.iter().filter_map(|constraint| {
        let Kind::Function(Application { function, arguments: [a, b], result, .. }) =
            constraint.kind
        else {
            return None;
        };
        let exponent = match function {
            Function::Product if a == b => 2,
            Function::Pow => {
                u32::try_from(problem.value(b)?).ok().filter(|&exponent| exponent > 1)?
            }
            _ => return None,
        };
        (problem.is_bounded(a) && (exponent % 2 == 0 || problem.bounds(a).0 >= 0))
            .then_some((a, exponent, result))
    })
}

pub(super) fn needed_vars(problem: &Problem) -> Vec<Var> {
    powers(problem).flat_map(|(base, _, result)| [base, result]).collect()
}

pub(super) fn curves(problem: &Problem, program: &Program, cx: &Context) -> Vec<Curve> {
    let column = |x: Var| program.names.get(Column::Var(x), cx);
    let curve = |(base, exponent, result)| {
        Some(Curve {
            base: column(base)?,
            bounds: cx.bounds(base),
            exponent,
            result: column(result)?,
        })
    };
    powers(problem).filter(|power| !cx.is_fixed(power.0)).filter_map(curve).collect()
}

impl Curve {
    /// That the result is above the line through the curve at two values, or with a sign of −1 below it.
    fn chord(&self, sign: i128, (from, to): (i64, i64)) -> Option<Sum> {
        let [low, high] = [from, to].map(|value| value.checked_pow(self.exponent).map(i128::from));
        let (rise, run) = (high? - low?, i128::from(to) - i128::from(from));
        let mut sum = Sum::new(sign * (low? * run).checked_sub(rise * i128::from(from))?);
        sum.add(sign * rise, self.base);
        sum.add(-sign * run, self.result);
        Some(sum)
    }

    pub fn separate(&self, round: &mut Round) {
        let below =
            (self.base.at(round.point).floor() as i64).clamp(self.bounds.0, self.bounds.1 - 1);
        for (sign, ends) in [(1, (below, below + 1)), (-1, self.bounds)] {
            self.chord(sign, ends).map(|sum| round.offer(sum));
        }
    }
}
