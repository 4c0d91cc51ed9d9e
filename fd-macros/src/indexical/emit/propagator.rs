//! A posted rule as kernel calls. The common ranges become direct updates.

use proc_macro2::{Ident, TokenStream};

use super::operands::{Binding, pattern};
use super::term::{general, linear};
use super::{array, code, variant, view};
use crate::indexical::lower::{Precision, precision};
use crate::indexical::tree::{Items, Range, Read, ReadVar, Term, Triggers};

/// The code that prunes for `x in range`, unless the range holds everything.
pub fn prune(x: &Ident, range: &Range) -> Option<TokenStream> {
    match restrict_to(x, range).as_slice() {
        [] => None,
        [only] => Some(only.clone()),
        [steps @ .., last] => Some(code!({ #(#steps?;)* #last })),
    }
}

/// The statement that hangs a rule on the chains in `triggers`.
pub fn post(triggers: &Triggers, rule: TokenStream) -> TokenStream {
    match (triggers.chains.as_slice(), triggers.lists.is_empty()) {
        ([], true) => code!(rules.once(#rule)?;),
        ([(y, chain)], true) => {
            let chain = variant(chain);
            code!(rules.on((#y, Chain::#chain), #rule)?;)
        }
        (_, true) => {
            let chains = chains(triggers);
            code!(rules.on_all(#chains, #rule)?;)
        }
        (_, false) => {
            let collect_chains = collect_chains(triggers);
            code! {
                let mut chains = Vec::new();
                #collect_chains
                rules.on_all(chains, #rule)?;
            }
        }
    }
}

fn chains(triggers: &Triggers) -> TokenStream {
    let (vars, chains): (Vec<_>, Vec<_>) =
        triggers.chains.iter().map(|(y, c)| (y, variant(c))).unzip();
    code!([#((#vars, Chain::#chains)),*])
}

/// The statements that add the chains of `triggers` to the vector `chains`, with a loop for each
/// generator that is not shared.
pub fn collect_chains(triggers: &Triggers) -> TokenStream {
    let own = (!triggers.chains.is_empty()).then(|| chains(triggers)).into_iter();
    let lists = triggers.lists.iter().filter(|(list, _)| list.sharing.is_none());
    let lists = lists.map(|(list, inner)| {
        let (item, name, inner) =
            (pattern(&list.item, Binding::Borrowed), &list.name, collect_chains(inner));
        code!(for #item in #name.iter() { #inner })
    });
    code!(#(chains.extend_from_slice(&#own);)* #(#lists)*)
}

/// The calls that keep `x` within `range`.
fn restrict_to(x: &Ident, range: &Range) -> Vec<TokenStream> {
    vec![match range {
        Range::Intersection(Items::Listed(parts)) => {
            return parts.iter().flat_map(|part| restrict_to(x, part)).collect();
        }
        Range::Complement(inner) => return exclude(x, inner),
        Range::Interval(Term::Inf, Term::Sup) => return Vec::new(),
        Range::Interval(min, max) => restrict_between(x, min, max),
        Range::Set(items) if items.len() == 1 => match bound(&items[0]) {
            Some(value) => code!(cx.fix(#x, #value)),
            None => tell(x, view::range(range)),
        },
        _ => match shifted_domain(range) {
            Some((y, offset)) => code!(cx.tell_shifted(#x, #y, #offset)),
            None => tell(x, view::range(range)),
        },
    }]
}

/// The calls that keep `x` out of `range`.
fn exclude(x: &Ident, range: &Range) -> Vec<TokenStream> {
    match range {
        Range::Union(Items::Listed(parts)) => parts.iter().flat_map(|p| exclude(x, p)).collect(),
        Range::Set(items) if items.iter().all(|item| precision(item) == Precision::I64) => {
            let values = array(items.iter().map(|item| linear(item, Precision::I64)));
            vec![code!(cx.prune_each(#x, #values))]
        }
        _ => {
            let range = view::range(range);
            vec![tell(x, code!(complement(#range)))]
        }
    }
}

fn restrict_between(x: &Ident, min: &Term, max: &Term) -> TokenStream {
    match (min, max, bound(min), bound(max)) {
        (_, _, Some(min), Some(max)) => code!(cx.set_bounds(#x, #min, #max)),
        (Term::Inf, _, _, Some(max)) => code!(cx.set_max(#x, #max)),
        (_, Term::Sup, Some(min), _) => code!(cx.set_min(#x, #min)),
        _ => {
            let (min, max) = (general(min), general(max));
            code!(set_between(cx, #x, #min, #max))
        }
    }
}

/// A linear term as the `i64` that the kernel takes for a bound.
fn bound(term: &Term) -> Option<TokenStream> {
    match (term, precision(term)) {
        (Term::Read(Read::Min, ReadVar { var, .. }), _) => Some(code!(cx.min(#var))),
        (Term::Read(Read::Max, ReadVar { var, .. }), _) => Some(code!(cx.max(#var))),
        (_, Precision::I64) => Some(linear(term, Precision::I64)),
        (_, Precision::I128) => {
            let wide = linear(term, Precision::I128);
            Some(code!(to_bound(#wide)))
        }
        (_, Precision::Extended) => None,
    }
}

/// `dom(Y) + offset`
fn shifted_domain(range: &Range) -> Option<(&Ident, TokenStream)> {
    match range {
        Range::Dom(y) => Some((&y.var, code!(0))),
        Range::Shifted(inner, offset) if precision(offset) == Precision::I64 => match &**inner {
            Range::Dom(y) => Some((&y.var, linear(offset, Precision::I64))),
            _ => None,
        },
        _ => None,
    }
}

fn tell(x: &Ident, range: TokenStream) -> TokenStream {
    code!(tell(cx, #x, #range))
}
