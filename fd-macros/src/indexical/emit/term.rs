//! Terms as Rust expressions.

use proc_macro2::{Literal, TokenStream};

use super::code;
use super::operands::{Binding, pattern};
use crate::indexical::lower::Width;
use crate::indexical::tree::{Fold, Items, Operation, Read, Reading, Term};
use crate::syntax::Sign;

/// The most terms in a row of `+` and `-`. To rustc, a row is as deep as it is long.
const LONGEST_ROW: usize = 16;

type Emit<'a> = dyn Fn(&Term) -> TokenStream + 'a;

/// A linear term in plain integers of the `width` that it needs. Each `val` must be fixed.
pub fn linear(term: &Term, width: Width) -> TokenStream {
    let widened = |value| if width == Width::Wide { code!(i128::from(#value)) } else { value };
    match term {
        Term::Int(value) => integer(*value),
        Term::Constant(k) => widened(code!(#k)),
        Term::Read(Read::Min, Reading { var, .. }) => code!(min(cx, #var)),
        Term::Read(Read::Max, Reading { var, .. }) => code!(max(cx, #var)),
        Term::Read(_, Reading { var, .. }) => widened(code!(cx.min(#var))),
        _ => arithmetic(term, &|part| linear(part, width)),
    }
}

/// Any term, as a `Term` of the run-time support.
pub fn general(term: &Term) -> TokenStream {
    match term {
        Term::Int(value) => {
            let value = integer(*value);
            code!(exactly(#value))
        }
        Term::Inf => code!(Term::INF),
        Term::Sup => code!(Term::SUP),
        Term::Constant(k) => code!(exactly(#k)),
        Term::Read(Read::Card, Reading { var, .. }) => code!(card(cx, #var)),
        Term::Read(_, Reading { var, .. }) => code!(bounds(cx, #var)),
        Term::Binary(operation, operands) if *operation != Operation::Times => {
            let [a, b] = operands.each_ref().map(general);
            match operation {
                Operation::DivDown => code!(Term::div_down(#a, #b)),
                Operation::DivUp => code!(Term::div_up(#a, #b)),
                _ => code!(Term::modulo(#a, #b)),
            }
        }
        Term::Fold(fold, items) => {
            let items = terms(items);
            match fold {
                Fold::Sum => code!(sum(#items)),
                Fold::Min => code!(least(#items)),
                Fold::Max => code!(greatest(#items)),
            }
        }
        Term::Call(function, arguments) => {
            let arguments = arguments.iter().map(general);
            code!(call(&#function, [#(#arguments),*]))
        }
        _ => arithmetic(term, &general),
    }
}

fn terms(items: &Items<Term>) -> TokenStream {
    let written = items.written().iter().map(general);
    match items {
        Items::Listed(_) => code!([#(#written),*]),
        Items::Each(list, _) => {
            let (item, name) = (pattern(&list.item, Binding::Borrowed), &list.name);
            code!(#name.iter().map(|#item| #(#written)*))
        }
    }
}

/// The operators that are Rust's own.
fn arithmetic(term: &Term, emit: &Emit<'_>) -> TokenStream {
    match term {
        Term::Minus(inner) => {
            let inner = operand(inner, emit);
            code!(-#inner)
        }
        Term::Sum(parts) => row(parts, emit),
        Term::Binary(_, factors) => {
            let [a, b] = factors.each_ref().map(|factor| operand(factor, emit));
            code!(#a * #b)
        }
        _ => emit(term),
    }
}

fn row(parts: &[(Sign, Term)], emit: &Emit<'_>) -> TokenStream {
    if parts.len() > LONGEST_ROW {
        let (left, right) = parts.split_at(parts.len() / 2);
        let (left, right) = (row(left, emit), row(right, emit));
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

fn integer(value: i64) -> TokenStream {
    let digits = Literal::u64_unsuffixed(value.unsigned_abs());
    if value < 0 { code!(-#digits) } else { code!(#digits) }
}
