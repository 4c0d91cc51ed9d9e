//! Writing the code.
//!
//! The user's Rust goes only into the expression that evaluates the operands. The rules go into a
//! closure that states each one: its chains, its operands, the code that prunes, and a description
//! that reification and explanations are derived from. Only that closure imports the run-time
//! support, so its names and the user's cannot shadow each other. The `meaning` of the rules stands
//! before it, as data.

mod function;
mod loops;
mod meaning;
mod operands;
mod propagator;
mod term;
mod view;

pub use function::function;
use proc_macro2::{Ident, Span, TokenStream};

use self::operands::{Binding, pattern};
use super::lower::is_exact;
use super::operands::Operands;
use super::tree::{ClauseKind, Constraint, Items, Range, Statement, Triggers};
use crate::syntax::is_punct;

/// `quote!` with hygienic names.
macro_rules! code {
    ($($tokens:tt)*) => {
        quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*)
    };
}
use code;

pub fn constraint(support: &TokenStream, constraint: &Constraint) -> TokenStream {
    let values = operands::values(support, &constraint.operands);
    let names = pattern(&constraint.operands, Binding::Owned);
    let rules = &constraint.clauses[0].1;
    let meaning = meaning::meaning(support, &constraint.operands, rules);
    let inexact = (!rules.iter().all(is_exact)).then(|| code!(.inexact()));
    let statements = (constraint.clauses.iter())
        .map(|(kind, rules)| statements(*kind, rules, &constraint.operands));
    code! {
        #support::compiled(#values, #meaning, |rules, #names| {
            use #support::*;
            #(#statements)*
            Ok(())
        })#inexact
    }
}

/// A statement for each rule of a clause, within its loops. `scope` has their operands.
fn statements(kind: ClauseKind, rules: &[Statement], scope: &Operands) -> TokenStream {
    let one = |rule: &Statement| match rule {
        Statement::In { target, range, triggers } => {
            statement(kind, target, range, triggers, scope)
        }
        Statement::ForEach(list, rules) => loops::for_each(kind, list, rules),
    };
    rules.iter().map(one).collect()
}

fn statement(
    kind: ClauseKind,
    x: &Ident,
    range: &Range,
    triggers: &Triggers,
    scope: &Operands,
) -> TokenStream {
    let described = view::range(range);
    let (operands, names) = operands::used_in(&code!(#x #described), scope);
    let describe = code!(|ask, #names| ask.about(#x, #described));
    match (kind == ClauseKind::Holds).then(|| propagator::prune(x, range)).flatten() {
        Some(prune) => propagator::post(triggers, code!(#operands, |cx, #names| #prune, #describe)),
        None => {
            let clause = variant(kind);
            code!(rules.list(ClauseKind::#clause, #operands, #describe)?;)
        }
    }
}

/// The name of one of our enum variants, which the run-time support spells alike.
fn variant(ours: impl std::fmt::Debug) -> Ident {
    Ident::new(&format!("{ours:?}"), Span::mixed_site())
}

/// An array of terms. Clippy would take a bare `a - b` or `a * b` in it for two items that lack a
/// comma, since all our tokens have the span of the whole macro.
fn array(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    let is_operator = |token| is_punct(&token, '-') || is_punct(&token, '*');
    let is_ambiguous = |item: &TokenStream| item.clone().into_iter().skip(1).any(is_operator);
    let items = items.map(|item| if is_ambiguous(&item) { code!((#item)) } else { item });
    code!([#(#items),*])
}

/// A fold: calls of `pair` for listed items, unless there are none, or a call of `over_list`.
fn joined<T>(
    items: &Items<T>,
    emit: fn(&T) -> TokenStream,
    pair: TokenStream,
    over_list: TokenStream,
) -> Option<TokenStream> {
    let written: Vec<_> = items.written().iter().map(emit).collect();
    match items {
        Items::Listed(_) => balanced(&written, &|a, b| code!(#pair(#a, #b))),
        Items::ForEach(list, _) => {
            let (item, name) = (pattern(&list.item, Binding::Borrowed), &list.name);
            let items = if list.sharing.is_some() { code!((#name, memo)) } else { code!(#name) };
            Some(code!(#over_list(#items, |#item| #(#written)*)))
        }
    }
}

/// Joins parts in pairs, so that a long list does not nest deeply.
fn balanced(
    parts: &[TokenStream],
    join: &dyn Fn(TokenStream, TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    if parts.len() <= 1 {
        return parts.first().cloned();
    }
    let (left, right) = parts.split_at(parts.len().div_ceil(2));
    Some(join(balanced(left, join)?, balanced(right, join)?))
}
