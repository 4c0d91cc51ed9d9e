//! The expression that evaluates the operands, and the pattern that takes them apart again.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

use super::{balanced, code};
use crate::diagnostics::Region;
use crate::indexical::operands::{Generator, Key, Operand, Operands, Sharing, extreme};
use crate::syntax::{Clause, Comparison, is_punct};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Owned,
    /// The pattern matches a reference: it copies variables and integers, and borrows the rest.
    Borrowed,
}

pub fn values(support: &TokenStream, operands: &Operands) -> TokenStream {
    let functions = operands.functions.iter().map(|(path, arity)| function(support, path, *arity));
    nested_pairs(
        operands.vars.iter().map(|x| converted(code!(#support::VarOrInt::scalar), x)).collect(),
        operands.integers.iter().map(|k| converted(code!(#support::Integer::bound), k)).collect(),
        functions.chain(operands.own_lists().map(|list| collected(support, list))),
    )
}

pub fn pattern(operands: &Operands, binding: Binding) -> TokenStream {
    let names = |list: &[Operand]| list.iter().map(|Operand { name, .. }| code!(#name)).collect();
    let functions = operands.functions.iter().map(|function| &function.0.name);
    let (by_ref, deref) = (binding == Binding::Borrowed).then(|| (code!(ref), code!(&))).unzip();
    let lists = operands.own_lists().map(|Generator { name, item, .. }| {
        with_shared(code!(#by_ref #name), item.shared_lists().map(|shared| &shared.name))
    });
    let others = functions.map(|name| code!(#by_ref #name)).chain(lists);
    let nested_pairs = nested_pairs(names(&operands.vars), names(&operands.integers), others);
    code!(#deref #nested_pairs)
}

/// The tuple of those operands that `code` names, and the pattern for a reference to it.
pub fn used_in(code: &TokenStream, scope: &Operands) -> (TokenStream, TokenStream) {
    let words = words(code);
    let copied = scope.vars.iter().chain(&scope.integers).map(|operand| (&operand.name, None));
    let functions = scope.functions.iter().map(|function| &function.0.name);
    let borrowed = functions.chain(scope.lists.iter().map(|list| &list.name));
    let (names, by_ref): (Vec<_>, Vec<_>) = copied
        .chain(borrowed.map(|name| (name, Some(code!(ref)))))
        .filter(|(name, _)| words.contains(name))
        .unzip();
    (code!((#(#names,)*)), code!(&(#(#by_ref #names,)*)))
}

pub fn words(code: &TokenStream) -> HashSet<Ident> {
    fn collect(code: TokenStream, words: &mut HashSet<Ident>) {
        for token in code {
            match token {
                TokenTree::Ident(word) => _ = words.insert(word),
                TokenTree::Group(group) => collect(group.stream(), words),
                _ => {}
            }
        }
    }
    let mut words = HashSet::new();
    collect(code.clone(), &mut words);
    words
}

/// Lays out operands as an array of variables, an array of integers and the others, joined in
/// pairs. The expression and the pattern both use it, so they match.
fn nested_pairs(
    vars: Vec<TokenStream>,
    integers: Vec<TokenStream>,
    others: impl Iterator<Item = TokenStream>,
) -> TokenStream {
    let arrays = [vars, integers].into_iter().filter(|items| !items.is_empty());
    let parts: Vec<_> = arrays.map(|items| code!([#(#items),*])).chain(others).collect();
    balanced(&parts, &|a, b| code!((#a, #b))).unwrap_or(code!(()))
}

/// The spans of the first and last token of an operand. The tokens that we put around it take these
/// spans, so that rustc reports a wrong type at the operand.
fn first_and_last_span(operand: &Operand) -> [Span; 2] {
    let region = Region::of(&operand.tokens).unwrap_or(Span::call_site().into());
    [region.first, region.last]
}

fn converted(conversion: TokenStream, operand: &Operand) -> TokenStream {
    let ([first, last], tokens) = (first_and_last_span(operand), &operand.tokens);
    let borrow = quote_spanned!(first=> &);
    let value = match tokens.as_slice() {
        // With the user's span on it, Clippy would warn the user about `&(*x)`.
        [star, ..] if is_punct(star, '*') => return code!(#conversion(&(#(#tokens)*))),
        [TokenTree::Ident(name)] => code!(#name),
        [TokenTree::Group(group)] if group.delimiter() != Delimiter::None => code!(#group),
        _ => quote_spanned!(last=> (#(#tokens)*)),
    };
    code!(#conversion(#borrow #value))
}

fn function(support: &TokenStream, operand: &Operand, arity: usize) -> TokenStream {
    let ([_, place], path) = (first_and_last_span(operand), &operand.tokens);
    let name = |name: &str| Ident::new(name, place);
    let (function, result) = (name("function"), name("result"));
    let arguments: Vec<_> = (0..arity).map(|index| name(&format!("argument{index}"))).collect();
    let call = quote_spanned!(place=> #function(#(#arguments),*));
    let borrowed = quote_spanned!(place=> &#result);
    code!({
        let #function = #support::Clone::clone(&#(#path)*);
        #support::Function(move |[#(#arguments),*]: [#support::i64; #arity]| {
            use #support::Total as _;
            #support::Returned(#call).if_defined().map(|#result| #support::Integer::bound(#borrowed))
        })
    })
}

/// The items of a generator, and for a loop, the lists that its turns share.
fn collected(support: &TokenStream, list: &Generator) -> TokenStream {
    let (name, item) = (&list.name, values(support, &list.item));
    let (mut builders, mut turns, mut shared) = (Vec::new(), Vec::new(), Vec::new());
    for inner in list.item.shared_lists() {
        let selector = inner.sharing.as_ref().and_then(|sharing| sharing.selector.as_ref());
        let selects = match selector.map(|selector| selector.comparison) {
            None => [true; 3],
            Some(Comparison::Less) => [true, false, false],
            Some(Comparison::AtMost) => [true, true, false],
            Some(Comparison::AtLeast) => [false, true, true],
            Some(Comparison::Greater) => [false, false, true],
            Some(_) => [true, false, true],
        };
        let pivot = selector.map_or(code!(()), |own| own.pivot.iter().cloned().collect());
        let builder = &inner.name;
        builders.push(code!(let mut #builder = #support::ListBuilder::new([#(#selects),*]);));
        turns.push(code!(#builder.add_turn(#pivot);));
        shared.extend(inner.sharing.iter().map(|sharing| shared_list(support, inner, sharing)));
    }
    let loops = nested(&list.clauses, code!(#(#turns)* #name.push(#item);));
    let lists = with_shared(name, shared);
    code!({
        let mut #name = #support::Vec::new();
        #(#builders)*
        #loops
        #lists
    })
}

/// Runs a generator once, for the items that the turns of its loop select.
fn shared_list(support: &TokenStream, list: &Generator, sharing: &Sharing) -> TokenStream {
    let (name, item, extreme) = (&list.name, values(support, &list.item), extreme());
    let (clauses, selector) = (&sharing.clauses[..], sharing.selector.as_ref());
    let is_suffix = selector.is_some_and(|selector| selector.comparison == Comparison::AtLeast);
    let loops = match (selector.map(|selector| &selector.key), clauses) {
        (Some(Key::Counter(key)), _) => nested(clauses, code!(#name.push(#key, #item);)),
        (Some(Key::Filtered(key, place)), _) => {
            let rest = nested(&clauses[*place..], code!(#name.push(#key, #item);));
            nested(&clauses[..*place], code!(if #name.is_selected(#key) { #rest }))
        }
        (Some(Key::Place), [Clause::For { pattern, iterator }, rest @ ..]) => {
            let first = if is_suffix { code!(#extreme) } else { code!(0) };
            let rest = nested(rest, code!(#name.push(place, #item);));
            let items = code!(#support::IntoIterator::into_iter(#(#iterator)*));
            code!(for (#(#pattern)*, place) in #support::Iterator::zip(#items, #first..) { #rest })
        }
        _ => nested(clauses, code!(#name.push((), #item);)),
    };
    let extremes = if is_suffix { code!((#extreme, _)) } else { code!((_, #extreme)) };
    code!({
        if let #support::Some(#extremes) = #name.extremes() { #loops }
        #name.finish()
    })
}

/// The list of a loop in nested pairs with those that its turns share, as an expression or a pattern.
fn with_shared(list: impl ToTokens, shared: impl IntoIterator<Item: ToTokens>) -> TokenStream {
    shared.into_iter().fold(code!(#list), |lists, next| code!((#lists, #next)))
}

fn nested(clauses: &[Clause], body: TokenStream) -> TokenStream {
    clauses.iter().rfold(body, |body, clause| match clause {
        Clause::For { pattern, iterator } => code!(for #(#pattern)* in #(#iterator)* { #body }),
        Clause::If(condition) => code!(if #(#condition)* { #body }),
    })
}
