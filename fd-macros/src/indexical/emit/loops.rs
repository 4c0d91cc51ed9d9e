//! A loop over rules. A rule that folds over a shared list is stated once for all the turns.

use proc_macro2::TokenStream;
use quote::format_ident;

use super::operands::{Binding, pattern, used_in, words};
use super::propagator::{collect_chains, prune};
use super::{code, statements, variant, view};
use crate::indexical::operands::{Generator, Operands};
use crate::indexical::tree::{Chain, ClauseKind, Statement, Triggers};

pub fn for_each(kind: ClauseKind, list: &Generator, rules: &[Statement]) -> TokenStream {
    let (item, name) = (pattern(&list.item, Binding::Owned), &list.name);
    if list.item.shared_lists().next().is_none() {
        let body = statements(kind, rules, &list.item);
        return code!(for #item in #name { #body });
    }
    let (mut before, mut body, mut after) = (Vec::new(), Vec::new(), Vec::new());
    for (number, rule) in rules.iter().enumerate() {
        let turns = format_ident!("{name}_rule{number}");
        match shared_rule(kind, rule, &list.item, &code!(#turns)) {
            Some((in_turn, statement)) => {
                before.push(code!(let mut #turns = Vec::new();));
                body.push(in_turn);
                after.push(statement);
            }
            None => body.push(statements(kind, std::slice::from_ref(rule), &list.item)),
        }
    }
    code! {
        #(#before)*
        for (turn, #item) in IntoIterator::into_iter(#name).enumerate() { #(#body)* }
        #(#after)*
    }
}

/// If a rule folds over a shared list: the statement that adds the operands of one turn to `turns`,
/// and the one that states the rule for them all.
fn shared_rule(
    kind: ClauseKind,
    rule: &Statement,
    scope: &Operands,
    turns: &TokenStream,
) -> Option<(TokenStream, TokenStream)> {
    let Statement::In { target: x, range, triggers } = rule else { return None };
    let described = view::range(range);
    let words = words(&described);
    let lists: Vec<_> =
        scope.shared_lists().map(|list| &list.name).filter(|&name| words.contains(name)).collect();
    if lists.is_empty() {
        return None;
    }
    let (operands, names) = used_in(&code!(#x #described), scope);
    let in_turn = code!({
        #(let #lists = #lists.selection(turn);)*
        #turns.push(#operands);
    });
    let describe = code!(|ask, #names, memo| ask.about(#x, #described));
    let Some(prune) = (kind == ClauseKind::Holds).then(|| prune(x, range)).flatten() else {
        let clause = variant(kind);
        return Some((in_turn, code!(rules.list_turns(ClauseKind::#clause, #turns, #describe)?;)));
    };
    let prune = match readiness(triggers) {
        Some(is_ready) => code!(if #is_ready { #prune } else { Ok(()) }),
        None => prune,
    };
    let shared_chains = triggers.lists.iter().filter(|(list, _)| list.sharing.is_some());
    let shared_chains = shared_chains.map(|(list, inner)| {
        let (item, name, inner) =
            (pattern(&list.item, Binding::Borrowed), &list.name, collect_chains(inner));
        code!(for #item in #name.items.iter() { #inner })
    });
    let own_chains = collect_chains(triggers);
    let statement = code! {
        let mut chains = Vec::new();
        #(#shared_chains)*
        rules.on_turns(
            #turns,
            (#(#lists.items.len())+*, chains),
            |chains, #names| { #own_chains },
            |cx, #names, memo| #prune,
            #describe,
        )?;
    };
    Some((in_turn, statement))
}

/// The test that the variables on the val chains of one turn are fixed, if there are any.
fn readiness(triggers: &Triggers) -> Option<TokenStream> {
    let own = triggers.chains.iter().filter(|(_, chain)| *chain == Chain::Val);
    let lists = triggers.lists.iter().filter_map(|(list, inner)| {
        let (item, name, inner) =
            (pattern(&list.item, Binding::Borrowed), &list.name, readiness(inner)?);
        Some(match list.sharing {
            Some(_) => code!(#name.is_ready(memo, |#item| #inner)),
            None => code!(#name.iter().all(|#item| #inner)),
        })
    });
    let tests: Vec<_> = own.map(|(y, _)| code!(cx.is_fixed(#y))).chain(lists).collect();
    (!tests.is_empty()).then(|| code!(#(#tests)&&*))
}
