//! What expansions look like, and that no input makes the translator panic.

use proc_macro2::TokenStream;
use quote::quote;

use super::expand;
use crate::testing::{assert_snapshot, damaged, noise};

const SAMPLES: [(&str, &str); 4] = [
    (
        "queens",
        "pub diff(X, Y, I) +:
    X in -{val(Y), val(Y)+c(I), val(Y)-c(I)},
    Y in -{val(X), val(X)+c(I), val(X)-c(I)}.",
    ),
    ("bounds", "z in min(x) + min(y)..max(x) + max(y), y in dom(w) + 1 & 0..sup"),
    ("fold", "for i in 0..n { xs[i] in inf..max(m) }, m in inf..max(max(x) for x in &xs)"),
    ("shared", "for i in 0..n { xs[i] in inf..max(t) - sum(min(xs[j]) for j in 0..n if j != i) }"),
];

fn translate(source: &str) -> Option<TokenStream> {
    Some(expand(&quote!(support), source.parse().ok()?))
}

#[test]
fn expansions_match_their_snapshots() {
    for (name, source) in SAMPLES {
        let code = translate(source).unwrap().to_string();
        assert_snapshot(&format!("indexical/snapshots/{name}"), source, &code);
    }
}

#[test]
fn a_fold_is_shared_only_if_one_pivot_tells_its_turns_apart() {
    let is_shared = |fold: &str| {
        let source = format!("for (i, y) in ys.iter().enumerate() {{ y in sum({fold})..sup }}");
        let code = translate(&source).unwrap().to_string();
        assert!(!code.contains("compile_error"), "{fold}");
        code.contains("ListBuilder")
    };
    for fold in [
        "min(y) for y in &ys",
        "min(x) * c(w.abs()) for (x, w) in xs.iter().zip(&ws) if *w != 0",
        "min(xs[j]) for j in 0..n if ws[j] >= 1 && i - 1 > j",
        "min(xs[j][k]) for j in 0..n for k in 0..m if j != i",
        "max(min(x) for x in &xs[j]) for j in i..=n",
    ] {
        assert!(is_shared(fold), "{fold}");
    }
    for fold in [
        "min(xs[i][j]) for j in 0..n",
        "min(xs[j]) - max(y) for j in 0..n",
        "max(min(x) for x in &xs[i]) for j in 0..n",
        "min(xs[j]) for j in i..i + 3",
        "min(xs[j]) for j in 0..i if j != i",
        "min(xs[j]) for j in (0..n).rev() if j < i",
        "min(xs[j]) for j in 0..n if j != i || j == 0",
        "min(xs[j]) for j in 0..n if j < i + j",
        "min(xs[j]) for j in 0..n if j << 1 < i",
        "min(xs[j]) for j in 0..n if j != next[i]",
        "min(x) for x in &xs if x != y",
        "min(x) for x in &xs[1..i]",
        "min(x) for x in xs.by_ref()",
        "min(x) for x in &mut xs",
        "c(random()) for j in 0..n",
        "c({ k += 1; k }) for j in 0..n",
    ] {
        assert!(!is_shared(fold), "{fold}");
    }
}

const WORDS: &str = "X Y Xs in in .. .. ..= , , ; . + - - * / /< /> % mod | & || && ! < > == = # ? \
    : :: +: -: +? -? 0 1 1. 2.5 \"s\" 'a 99999999999999999999 inf sup dom min max val card c sum \
    union f r#in if else for pub as _ self Var i64 é";

/// Programs to damage, with a space between all tokens.
const PROGRAMS: [&str; 4] = [
    "for i in 0 .. n { x [ i ] in sum ( min ( x [ j ] ) for j in 0 .. n if j != i ) \
     .. min ( max ( y ) for y in & x [ i .. ] ) + sum ( val ( y ) for y in x . iter ( ) . take ( i ) ) }",
    "pub f ( X , Xs : [ Var ] , K ) +: X in - { val ( Xs [ 0 ] ) + c ( K ) , 1 } . \
     f ( X , Xs : [ Var ] , K ) -? X in < 1 , 2 > ;",
    "for i in 0 .. n if i > 0 { x [ i ] in sum ( min ( y ) * 2 for y in ys ) .. sup } , y in dom ( x ) * 3",
    "X in if Y in { 1 } && ! ( val ( Y ) /< 2 == g ( 1 ) ) { 1 .. 2 } else if c ( b ) { { } } | union ( )",
];

#[test]
fn random_tokens_get_code_or_an_error() {
    let (mut random, words) =
        (fastrand::Rng::with_seed(1), WORDS.split_whitespace().collect::<Vec<_>>());
    let (mut accepted, mut refused) = (0, 0);
    for round in 0..4000 {
        let source = match round % 4 {
            0 => noise(&mut random, &words, 3),
            1 => format!("f(X, Y) +: X in {}", noise(&mut random, &words, 3)),
            _ => damaged(&mut random, &words, &PROGRAMS),
        };
        let outcome = std::panic::catch_unwind(|| translate(&source).map(|code| code.to_string()));
        match outcome.unwrap_or_else(|_| panic!("the translator panicked on: {source}")) {
            Some(code) if code.contains("compile_error") => refused += 1,
            Some(code) => accepted += usize::from(code.contains("compiled")),
            None => {}
        }
    }
    assert!(accepted > 300 && refused > 300, "{accepted} accepted and {refused} refused");
}

#[test]
fn deep_nesting_is_an_error() {
    let nest = |open: &str, core: &str, close: &str, depth| {
        format!("x in {}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    for source in [
        nest("(", "1..2", ")", 1000),
        nest("-", "{1}", "", 3000),
        nest("<", "1", ">", 3000),
        nest("", "dom(y)", " * 2", 3000),
        nest("if c(a) { {1} } else ", "{ {2} }", "", 1000),
        nest("if x in ", "{1}", " { {1} }", 1000),
        nest(&format!("union({}", "-".repeat(60)), "{1}", ")", 60),
        format!("{} {{ x in {{1}} }}", "for i in 0..2 ".repeat(1000)),
    ] {
        let code = translate(&source).unwrap().to_string();
        assert!(code.contains("levels deep"), "{}", &source[..80]);
    }
}
