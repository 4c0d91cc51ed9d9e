//! Splitting the input into definitions.
//!
//! A clause is `head neck rules`. As in Prolog, the neck is the symbol after the head, here `+:`,
//! `-:`, `+?` or `-?`. A clause is found by its neck, and ends where the next head begins. Looking
//! for its final `.` would not do: to Rust, `1.` is a float and `c(I). next(X)` is a method call.

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenTree};

use super::tree::ClauseKind;
use crate::diagnostics::{Diagnostics, Region};
use crate::syntax::{Cursor, is_punct, text};

const NECKS: [(&str, ClauseKind); 4] = [
    ("+:", ClauseKind::Holds),
    ("-:", ClauseKind::Fails),
    ("+?", ClauseKind::Entailed),
    ("-?", ClauseKind::Disentailed),
];

/// What may be written for `+:` by mistake.
const MISTAKEN_NECKS: [&str; 3] = [":-", ":=", ":"];

const USAGE: &str = "write `name(X, Y) +: X in range, Y in range;`";

pub struct Definition {
    pub head: Head,
    /// The first is the `+:` clause.
    pub clauses: Vec<(ClauseKind, Cursor)>,
}

pub struct Head {
    /// Attributes and visibility.
    pub prefix: Vec<TokenTree>,
    pub name: Ident,
    pub arguments: Group,
}

/// A head and its neck, and which tokens they take up.
struct ClauseStart {
    head: Head,
    neck: ClauseKind,
    neck_region: Region,
    mistaken: bool,
    start: usize,
    end: usize,
}

/// Whether the tokens are meant as definitions, even with the neck missing, and not as inline
/// rules.
pub fn are_definitions(tokens: &[TokenTree]) -> bool {
    let has_head = matches!(tokens, [_, arguments, .., last]
        if is_group(arguments, Delimiter::Parenthesis) && is_punct(last, ';'));
    has_head && !is_word(&tokens[0], "for") && !is_word(&tokens[2], "in")
        || tokens.first().is_some_and(|first| is_word(first, "pub"))
        || starts_with_attribute(tokens)
        || (0..tokens.len()).any(|index| clause_start(tokens, index).is_some())
}

pub fn split(tokens: &[TokenTree], diagnostics: &mut Diagnostics) -> Vec<Definition> {
    let clause_starts: Vec<_> =
        (0..tokens.len()).filter_map(|index| clause_start(tokens, index)).collect();
    let starts: Vec<_> = clause_starts.iter().map(|o| o.start).chain([tokens.len()]).collect();
    if let Some(stray) = Region::of(&tokens[..starts[0]]) {
        diagnostics.report(stray, format!("expected a definition here: {USAGE}"));
    }
    let mut definitions = Vec::new();
    for (clause_start, &next) in clause_starts.into_iter().zip(&starts[1..]) {
        let ClauseStart { head, neck, neck_region, mistaken, end, .. } = clause_start;
        if mistaken {
            diagnostics.report(neck_region, format!("expected `+:` here: {USAGE}"));
        }
        let mut body = tokens[end.min(next)..next].to_vec();
        if !strip_terminator(&mut body) && next < tokens.len() {
            let last = body.last().map_or(neck_region.last, TokenTree::span);
            diagnostics.report(last, "expected `;` after this, before the next definition");
        }
        if body.is_empty() {
            diagnostics.report(neck_region, format!("expected rules after this: {USAGE}"));
        }
        let clause = (neck, Cursor::new(body, neck_region.last));
        match neck {
            ClauseKind::Holds => definitions.push(Definition { head, clauses: vec![clause] }),
            _ => extend(&mut definitions, &head, clause, diagnostics),
        }
    }
    definitions
}

/// Adds a `-:`, `+?` or `-?` clause to its definition.
fn extend(
    definitions: &mut [Definition],
    head: &Head,
    clause: (ClauseKind, Cursor),
    diagnostics: &mut Diagnostics,
) {
    let name = &head.name;
    let Some(definition) = definitions.iter_mut().rfind(|known| known.head.name == *name) else {
        let message = format!("`{name}` has no `+:` clause before this one: define it first");
        diagnostics.report(name.span(), message);
        return;
    };
    let spelling = |head: &Head| head.arguments.to_string().replace(char::is_whitespace, "");
    if spelling(head) != spelling(&definition.head) {
        let first = text(&[definition.head.arguments.clone().into()]);
        let message = format!("the clauses of `{name}` have one head: write `{name}{first}`");
        diagnostics.report(head.arguments.span(), message);
    } else if definition.clauses.iter().any(|known| known.0 == clause.0) {
        let message = format!("`{name}` has such a clause already: put all its rules in one");
        diagnostics.report(name.span(), message);
    } else {
        definition.clauses.push(clause);
    }
}

/// The start of a clause whose name is at `index`, if there is one.
fn clause_start(tokens: &[TokenTree], index: usize) -> Option<ClauseStart> {
    let [TokenTree::Ident(name), TokenTree::Group(arguments), rest @ ..] = &tokens[index..] else {
        return None;
    };
    let mut cursor = Cursor::new(rest.iter().take(3).cloned(), Span::call_site());
    if arguments.delimiter() != Delimiter::Parenthesis || cursor.sees("+::") || cursor.sees("-::") {
        return None;
    }
    let right = NECKS.iter().find(|neck| cursor.sees(neck.0)).copied();
    let wrong =
        || MISTAKEN_NECKS.iter().find(|neck| cursor.sees(neck)).map(|&s| (s, ClauseKind::Holds));
    let (symbol, neck) = right.or_else(wrong)?;
    let start = start_of_prefix(&tokens[..index]);
    let prefix = tokens[start..index].to_vec();
    Some(ClauseStart {
        head: Head { prefix, name: name.clone(), arguments: arguments.clone() },
        neck,
        neck_region: cursor.eat(symbol)?,
        mistaken: right.is_none(),
        start,
        end: index + 2 + cursor.position(),
    })
}

/// Where the attributes and the visibility at the end of `tokens` begin.
fn start_of_prefix(tokens: &[TokenTree]) -> usize {
    let mut rest = match tokens {
        [rest @ .., last] if is_word(last, "pub") || is_group(last, Delimiter::None) => rest,
        [rest @ .., word, last]
            if is_word(word, "pub") && is_group(last, Delimiter::Parenthesis) =>
        {
            rest
        }
        _ => tokens,
    };
    while rest.len() >= 2 && starts_with_attribute(&rest[rest.len() - 2..]) {
        rest = &rest[..rest.len() - 2];
    }
    rest.len()
}

/// Takes off the final `;` or `.`, and says whether there was one.
fn strip_terminator(body: &mut Vec<TokenTree>) -> bool {
    if let Some(TokenTree::Literal(literal)) = body.last_mut() {
        let digits = literal.to_string();
        let Some(Ok(mut integer)) = digits.strip_suffix('.').map(str::parse::<Literal>) else {
            return false;
        };
        integer.set_span(literal.span());
        *literal = integer;
        return true;
    }
    let open_range = matches!(body.as_slice(), [.., a, b] if is_punct(a, '.') && is_punct(b, '.'));
    body.pop_if(|last| is_punct(last, ';') || is_punct(last, '.') && !open_range).is_some()
}

fn starts_with_attribute(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [mark, group, ..] if is_punct(mark, '#') && is_group(group, Delimiter::Bracket))
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_group(token: &TokenTree, delimiter: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == delimiter)
}
