//! Finds the folds within a loop whose list all the turns of the loop can share.
//!
//! Such a fold names the variables of the loop in at most one place, the pivot: one side of a
//! comparison with its own counter, or one end of its range or slice. Its Rust code will run once
//! and not in each turn, so it must be known to have no effects.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};

use super::rust::collect_names;
use crate::indexical::operands::{Key, Operands, Selector, Sharing, extreme};
use crate::syntax::{Clause, Comparison, Cursor, has_word, identity, is_punct};

/// The methods that are taken to have no effects, as in the standard library.
const PURE_METHODS: &str = "abs as_slice chain chunks clone cloned copied enumerate first flatten \
    into into_iter is_empty iter last len max min pow rev skip step_by take \
    unsigned_abs unwrap windows zip";

/// Each comparison, and what it is with its sides swapped.
const COMPARISONS: [(&str, [Comparison; 2]); 5] = [
    ("!=", [Comparison::NotEqual; 2]),
    ("<=", [Comparison::AtMost, Comparison::AtLeast]),
    (">=", [Comparison::AtLeast, Comparison::AtMost]),
    ("<", [Comparison::Less, Comparison::Greater]),
    (">", [Comparison::Greater, Comparison::Less]),
];

/// How a fold with these `clauses` and this `item` is shared by a loop with the clauses `outer`.
pub fn sharing(outer: &[Clause], clauses: &[Clause], item: &Operands) -> Option<Sharing> {
    let mut clauses: Vec<_> = clauses.iter().flat_map(conjuncts).collect();
    let varying = bound_by(outer);
    if is_invariant(&clauses, item, &varying) {
        return Some(Sharing { clauses, selector: None });
    }
    let mut selector =
        take_end(&mut clauses, &varying).or_else(|| take_filter(&mut clauses, outer))?;
    selector.pivot = unwrapped(&selector.pivot);
    (is_pure(&selector.pivot) && is_invariant(&clauses, item, &varying))
        .then_some(Sharing { clauses, selector: Some(selector) })
}

/// Splits `if a && b` into `if a if b`.
fn conjuncts(clause: &Clause) -> Vec<Clause> {
    let Clause::If(condition) = clause else { return vec![clause.clone()] };
    if condition.iter().any(|token| is_punct(token, '|')) {
        return vec![clause.clone()];
    }
    let (mut cursor, mut parts) = (cursor(condition), Vec::new());
    while !cursor.is_empty() {
        parts.push(cursor.until(&["&&"]));
        cursor.eat("&&");
    }
    // A reference to a reference, as in `x == &&y`, is no conjunction.
    let is_whole = |part: &Vec<_>| !matches!(part.last(), None | Some(TokenTree::Punct(_)));
    if parts.iter().all(is_whole) {
        parts.iter().map(|part| Clause::If(unwrapped(part))).collect()
    } else {
        vec![clause.clone()]
    }
}

/// Whether a generator surely gives the same items whatever the `varying` names stand for.
fn is_invariant(clauses: &[Clause], item: &Operands, varying: &[Ident]) -> bool {
    let mut varying = varying.to_vec();
    let is_constant =
        |code: &[TokenTree], varying: &[Ident]| is_pure(code) && !names(code, varying);
    for clause in clauses {
        let (Clause::For { iterator: code, .. } | Clause::If(code)) = clause;
        if !is_constant(code, &varying) {
            return false;
        }
        if let Clause::For { pattern, .. } = clause {
            varying.retain(|name| !shadows(pattern, name));
        }
    }
    let functions = item.functions.iter().map(|function| &function.0);
    let mut operands = item.vars.iter().chain(&item.integers).chain(functions);
    operands.all(|operand| is_constant(&operand.tokens, &varying))
        && item.lists.iter().all(|list| is_invariant(&list.clauses, &list.item, &varying))
}

/// Takes the pivot out of the first iterator, and leaves the name of its extreme there.
fn take_end(clauses: &mut [Clause], varying: &[Ident]) -> Option<Selector> {
    let Some(Clause::For { pattern, iterator }) = clauses.first_mut() else { return None };
    if !names(iterator, varying) {
        return None;
    }
    if let Some(counter) = counter(pattern, iterator)
        && let Some((comparison, pivot, range)) = range_end(&unwrapped(iterator), varying)
    {
        *iterator = range;
        return is_bound_once(&counter, clauses).then_some(Selector {
            key: Key::Counter(counter),
            comparison,
            pivot,
        });
    }
    let (comparison, pivot) = slice_end(iterator, varying).or_else(|| count(iterator))?;
    Some(Selector { key: Key::Place, comparison, pivot })
}

/// For a range with one end that varies: how its values compare with that end, the end, and the
/// range with the extreme in its place.
fn range_end(
    range: &[TokenTree],
    varying: &[Ident],
) -> Option<(Comparison, Vec<TokenTree>, Vec<TokenTree>)> {
    let mut cursor = cursor(range);
    let start = cursor.until(&["..=", ".."]);
    let is_inclusive = cursor.eat("..=").is_some();
    if !is_inclusive {
        cursor.eat("..")?;
    }
    let (end, dots) = (cursor.rest(), &range[start.len()..cursor.position()]);
    let comparison = if is_inclusive { Comparison::AtMost } else { Comparison::Less };
    if names(&start, varying) {
        Some((Comparison::AtLeast, start, [&[extreme().into()], dots, end].concat()))
    } else {
        let range = [&start, dots, &[extreme().into()]].concat();
        names(end, varying).then(|| (comparison, end.to_vec(), range))
    }
}

/// The pivot of `&Xs[..i]` or `Xs[i + 1..].iter()`.
fn slice_end(
    iterator: &mut [TokenTree],
    varying: &[Ident],
) -> Option<(Comparison, Vec<TokenTree>)> {
    let length = without_calls(iterator, &["iter", "copied", "cloned"]).len();
    let TokenTree::Group(index) = iterator[..length].last_mut()? else { return None };
    let inside = Vec::from_iter(index.stream());
    let (comparison, pivot, range) = range_end(&inside, varying)?;
    let is_from_zero =
        is_punct(&range[0], '.') || range[0].to_string() == "0" && is_punct(&range[1], '.');
    if index.delimiter() != Delimiter::Bracket || comparison != Comparison::AtLeast && !is_from_zero
    {
        return None;
    }
    replace(index, range);
    Some((comparison, pivot))
}

/// The pivot of an iterator that ends in `.take(i)` or `.skip(i + 1)`.
fn count(iterator: &mut [TokenTree]) -> Option<(Comparison, Vec<TokenTree>)> {
    let ends_in = |method| without_calls(iterator, &[method]).len() < iterator.len();
    let comparison = match (ends_in("take"), ends_in("skip")) {
        (true, _) => Comparison::Less,
        (_, true) => Comparison::AtLeast,
        _ => return None,
    };
    let TokenTree::Group(argument) = iterator.last_mut()? else { return None };
    let pivot = Vec::from_iter(argument.stream());
    replace(argument, vec![extreme().into()]);
    Some((comparison, pivot))
}

fn replace(group: &mut Group, inside: Vec<TokenTree>) {
    let span = group.span();
    *group = Group::new(group.delimiter(), inside.into_iter().collect());
    group.set_span(span);
}

/// Takes the pivot out of a filter that compares it with the counter of the first clause.
fn take_filter(clauses: &mut Vec<Clause>, outer: &[Clause]) -> Option<Selector> {
    let Some(Clause::For { pattern, iterator }) = clauses.first() else { return None };
    // The keys of a shared list must rise.
    let key = counter(pattern, iterator).filter(|_| !has_word(iterator, "rev"))?;
    let (varying, own) = (bound_by(outer), bound_by(clauses));
    let is_varying = |clause: &Clause| matches!(clause, Clause::If(code) if names(code, &varying));
    let place = clauses.iter().position(is_varying)?;
    let Clause::If(filter) = &clauses[place] else { return None };
    let (comparison, pivot) = comparison_with(&key, filter)?;
    // Only arithmetic on counters is sure to have the type of the key, and an order.
    let is_counter = |name: &Ident| {
        let counts = |clause: &Clause| match clause {
            Clause::For { pattern, iterator } => counter(pattern, iterator).as_ref() == Some(name),
            Clause::If(_) => false,
        };
        outer.iter().any(counts) && is_bound_once(name, outer)
    };
    let others: Vec<_> = varying.into_iter().filter(|name| !is_counter(name)).chain(own).collect();
    if !is_arithmetic(&pivot) || names(&pivot, &others) || !is_bound_once(&key, clauses) {
        return None;
    }
    clauses.remove(place);
    Some(Selector { key: Key::Filtered(key, place), comparison, pivot })
}

/// How `key` compares with the other side of a filter, and that side.
fn comparison_with(key: &Ident, filter: &[TokenTree]) -> Option<(Comparison, Vec<TokenTree>)> {
    let mut cursor = cursor(filter);
    let left = cursor.until(&COMPARISONS.map(|known| known.0));
    let (_, [direct, swapped]) =
        COMPARISONS.into_iter().find(|known| cursor.eat(known.0).is_some())?;
    let is_key =
        |side: &[TokenTree]| matches!(side, [TokenTree::Ident(name)] if is_same(name, key));
    match (is_key(&left), is_key(cursor.rest())) {
        (true, _) => Some((direct, cursor.rest().to_vec())),
        (_, true) => Some((swapped, left)),
        _ => None,
    }
}

/// The name that a `for` binds to the values of a range, or to the places that `enumerate` gives.
fn counter(pattern: &[TokenTree], iterator: &[TokenTree]) -> Option<Ident> {
    let iterator = &unwrapped(without_calls(iterator, &["rev", "skip", "step_by", "take"]));
    let mut range = cursor(iterator);
    range.until(&["..=", ".."]);
    let is_enumeration = without_calls(iterator, &["enumerate"]).len() < iterator.len();
    let name = match pattern {
        [TokenTree::Ident(name)] if !range.is_empty() => name.clone(),
        [TokenTree::Group(pair)] if is_enumeration => match &Vec::from_iter(pair.stream())[..] {
            [TokenTree::Ident(name), comma, ..] if is_punct(comma, ',') => name.clone(),
            _ => return None,
        },
        _ => return None,
    };
    (name != "_").then_some(name)
}

/// An expression without the calls of these methods at its end.
fn without_calls<'t>(mut code: &'t [TokenTree], methods: &[&str]) -> &'t [TokenTree] {
    // In `0..n.take(2)` the call belongs to the end of the range.
    let mut range = cursor(code);
    range.until(&["..=", ".."]);
    while let [rest @ .., dot, TokenTree::Ident(name), TokenTree::Group(_)] = code
        && range.is_empty()
        && is_punct(dot, '.')
        && methods.iter().any(|method| name == method)
    {
        code = rest;
    }
    code
}

fn bound_by(clauses: &[Clause]) -> Vec<Ident> {
    let mut names = Vec::new();
    for clause in clauses {
        if let Clause::For { pattern, .. } = clause {
            collect_names(pattern, &mut names);
        }
    }
    names.retain(|name| name != "_");
    names
}

fn is_bound_once(name: &Ident, clauses: &[Clause]) -> bool {
    bound_by(clauses).iter().filter(|&own| own == name).count() == 1
}

/// Whether a pattern surely binds a name anew. Within braces it could be the name of a field.
fn shadows(pattern: &[TokenTree], name: &Ident) -> bool {
    pattern.iter().any(|token| match token {
        TokenTree::Ident(own) => is_same(own, name),
        TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
            shadows(&Vec::from_iter(group.stream()), name)
        }
        _ => false,
    })
}

/// Whether two names are one, in spelling and in hygiene.
fn is_same(a: &Ident, b: &Ident) -> bool {
    let [a, b] = [a, b].map(|name| identity(&[name.clone().into()]));
    a.is_some() && a == b
}

/// Whether the code has a word that is spelt like one of these.
fn names(code: &[TokenTree], wanted: &[Ident]) -> bool {
    let spelling = |name: &Ident| name.to_string().trim_start_matches("r#").to_owned();
    let mut words = Vec::new();
    collect_names(code, &mut words);
    words.iter().any(|word| wanted.iter().any(|name| spelling(name) == spelling(word)))
}

/// A division is left out, since the pivot is computed even where the filter would not be reached.
fn is_arithmetic(code: &[TokenTree]) -> bool {
    code.iter().all(|token| match token {
        TokenTree::Punct(punct) => "+-*".contains(punct.as_char()),
        TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => false,
        TokenTree::Group(group) => is_arithmetic(&Vec::from_iter(group.stream())),
        _ => true,
    })
}

/// Whether the code has no block, macro, assignment or mutable borrow, and calls only `PURE_METHODS`.
fn is_pure(code: &[TokenTree]) -> bool {
    let is_any = |token: &TokenTree, marks: &str| marks.chars().any(|mark| is_punct(token, mark));
    code.iter().enumerate().all(|(place, token)| match (&code[..place], token) {
        (_, TokenTree::Ident(word)) => word != "mut" && word != "let",
        (before, mark) if is_punct(mark, '=') => {
            let is_shift = matches!(before, [.., a, b] if is_any(a, "<>") && is_any(b, "<>"));
            before.last().is_some_and(|last| is_any(last, "=!<>.")) && !is_shift
                || code.get(place + 1).is_some_and(|next| is_punct(next, '='))
        }
        (before, TokenTree::Group(group)) => {
            let is_harmless = match (before, group.delimiter()) {
                (_, Delimiter::Brace) => false,
                ([.., TokenTree::Ident(_), bang], _) if is_punct(bang, '!') => false,
                ([.., dot, TokenTree::Ident(name)], Delimiter::Parenthesis)
                    if is_punct(dot, '.') =>
                {
                    PURE_METHODS.split_whitespace().any(|method| name == method)
                }
                ([.., last], Delimiter::Parenthesis) => {
                    matches!(last, TokenTree::Punct(_)) && !is_any(last, ">?")
                }
                _ => true,
            };
            is_harmless && is_pure(&Vec::from_iter(group.stream()))
        }
        _ => true,
    })
}

/// An expression without the parentheses around it.
fn unwrapped(code: &[TokenTree]) -> Vec<TokenTree> {
    match code {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            group.stream().into_iter().collect()
        }
        _ => code.to_vec(),
    }
}

fn cursor(tokens: &[TokenTree]) -> Cursor {
    Cursor::new(tokens.iter().cloned(), Span::call_site())
}
