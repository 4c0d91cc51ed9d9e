//! Terms as Rust expressions.

use proc_macro2::{Literal, TokenStream};

use super::{code, joined};
use crate::indexical::lower::Precision;
use crate::indexical::tree::{Fold, Items, Operation, Read, ReadVar, Term};
use crate::syntax::Sign;

/// The most terms in a sum without parentheses. rustc parses `a + b + c` as nested pairs, so a long
/// flat sum would overflow its stack.
const LONGEST_FLAT_SUM: usize = 16;

type Emit<'a> = dyn Fn(&Term) -> TokenStream + 'a;

/// A linear term in plain integers of the given `precision`. The code reads `val(Y)` as a bound,
/// which is right because a rule waits until `Y` is fixed.
pub fn linear(term: &Term, precision: Precision) -> TokenStream {
    let widened =
        |value| if precision == Precision::I128 { code!(i128::from(#value)) } else { value };
    match term {
        Term::Int(value) => integer(*value),
        Term::Constant(k) => widened(code!(#k)),
        Term::Read(Read::Min, ReadVar { var, .. }) => code!(min(cx, #var)),
        Term::Read(Read::Max, ReadVar { var, .. }) => code!(max(cx, #var)),
        Term::Read(_, ReadVar { var, .. }) => widened(code!(cx.min(#var))),
        _ => arithmetic(term, &|part| linear(part, precision)),
    }
}

/// Any term, in the words of the run-time support.
pub fn general(term: &Term) -> TokenStream {
    match term {
        Term::Int(value) => {
            let value = integer(*value);
            code!(exactly(#value))
        }
        Term::Inf => code!(INF),
        Term::Sup => code!(SUP),
        Term::Constant(k) => code!(exactly(#k)),
        Term::Read(Read::Card, ReadVar { var, .. }) => code!(card(#var)),
        Term::Read(_, ReadVar { var, .. }) => code!(bounds(#var)),
        Term::Binary(operation, operands) if *operation != Operation::Times => {
            let [a, b] = operands.each_ref().map(general);
            match operation {
                Operation::DivDown => code!(div_down(#a, #b)),
                Operation::DivUp => code!(div_up(#a, #b)),
                _ => code!(modulo(#a, #b)),
            }
        }
        Term::Fold(fold, items) => folded(*fold, items),
        Term::Call(function, arguments) => {
            let arguments = arguments.iter().map(general);
            let arguments = arguments.rfold(code!(()), |rest, first| code!((#first, #rest)));
            code!(call(#function, #arguments))
        }
        _ => arithmetic(term, &general),
    }
}

fn folded(fold: Fold, items: &Items<Term>) -> TokenStream {
    let (pair, over_list, empty) = match fold {
        Fold::Sum => (code!(plus), code!(sum_of), code!(exactly(0))),
        Fold::Min => (code!(least), code!(least_of), code!(SUP)),
        Fold::Max => (code!(greatest), code!(greatest_of), code!(INF)),
    };
    joined(items, general, pair, over_list).unwrap_or(empty)
}

/// Negation, sums and products, which are written with Rust's operators at every precision.
fn arithmetic(term: &Term, emit: &Emit<'_>) -> TokenStream {
    match term {
        Term::Minus(inner) => {
            let inner = operand(inner, emit);
            code!(-#inner)
        }
        Term::Sum(parts) => balanced_sum(parts, emit),
        Term::Binary(_, factors) => {
            let [a, b] = factors.each_ref().map(|factor| operand(factor, emit));
            code!(#a * #b)
        }
        _ => emit(term),
    }
}

fn balanced_sum(parts: &[(Sign, Term)], emit: &Emit<'_>) -> TokenStream {
    if parts.len() > LONGEST_FLAT_SUM {
        let (left, right) = parts.split_at(parts.len() / 2);
        let (left, right) = (balanced_sum(left, emit), balanced_sum(right, emit));
        return code!((#left) + (#right));
    }
    let signed = |(index, (sign, part)): (usize, &(Sign, Term))| {
        let is_product = index > 0 && matches!(part, Term::Binary(..));
        let part = if is_product { emit(part) } else { operand(part, emit) };
        match sign {
            Sign::Minus => code!(- #part),
            Sign::Plus if index > 0 => code!(+ #part),
            Sign::Plus => part,
        }
    };
    parts.iter().enumerate().map(signed).collect()
}

fn operand(term: &Term, emit: &Emit<'_>) -> TokenStream {
    let code = emit(term);
    match term {
        Term::Sum(_) | Term::Minus(_) | Term::Binary(Operation::Times, _) => code!((#code)),
        _ => code,
    }
}

pub fn integer(value: i64) -> TokenStream {
    let digits = Literal::u64_unsuffixed(value.unsigned_abs());
    if value < 0 { code!(-#digits) } else { code!(#digits) }
}
