//! Calls of the globals over values, sequences and permutations, each with its meaning.

use std::collections::BTreeSet;
use std::iter::successors;

use super::arguments::{Indices, number, set_literal};
use super::problem::{Expr, Formula, Generator, expr, list};

/// A function that writes a call, and whether both compilers can reify that call.
pub type Global = (fn(&mut Generator) -> Formula, bool);

pub const ALL: &[Global] = &[
    (all_different, true),
    (all_different_except, true),
    (nvalue, true),
    (count, true),
    (count_booleans, true),
    (global_cardinality, true),
    (global_cardinality_between, true),
    (lex, true),
    (lex_booleans, true),
    (table, true),
    (table_booleans, true),
    (table_of_optionals, false),
    (regular, true),
    (regular_nfa, false),
    (circuit, true),
    (circuit_of_optionals, false),
    (subcircuit, false),
    (inverse, true),
    (sort, true),
    (seq_precede_chain, false),
    (value_precede_chain, false),
    (extremum, true),
];

pub fn all_pairs(length: usize, holds: impl Fn(usize, usize) -> bool) -> bool {
    (0..length).all(|j| (0..j).all(|i| holds(i, j)))
}

fn occurrences<T: PartialEq>(items: &[T], value: T) -> i64 {
    items.iter().filter(|item| **item == value).count() as i64
}

fn all_different(g: &mut Generator) -> Formula {
    let (indices, least) = (g.indices(0), g.within(-1..=1));
    let xs = g.maybe_optionals(indices, least..=least + 3);
    let level = g.random.pick(&["", " :: bounds", " :: domain"]);
    expr!("(all_different({xs}){level})", |xs| all_pairs(xs.len(), |i, j| xs[i].is_none()
        || xs[i] != xs[j]))
}

fn all_different_except(g: &mut Generator) -> Formula {
    let indices = g.indices(0);
    let (xs, except) = (g.ints(indices, -1..=2), set_literal(g.subset(-2..=2, 0.3)));
    if g.random.chance(0.3) {
        return expr!("alldifferent_except_0({xs})", |xs| all_pairs(xs.len(), |i, j| xs[i] == 0
            || xs[i] != xs[j]));
    }
    expr!("alldifferent_except({xs}, {except})", |xs, except| {
        all_pairs(xs.len(), |i, j| except.contains(&xs[i]) || xs[i] != xs[j])
    })
}

fn nvalue(g: &mut Generator) -> Formula {
    let indices = g.indices(0);
    let (n, xs) = (g.int(0..=3), g.ints(indices, -1..=2));
    expr!("nvalue({n}, {xs})", |n, xs| n == BTreeSet::from_iter(xs).len() as i64)
}

fn count(g: &mut Generator) -> Formula {
    let indices = g.indices(0);
    let (n, value, xs) = (g.int(-1..=3), g.int(0..=1), g.ints(indices, -1..=1));
    let name = g.random.pick(&["eq", "neq", "leq", "lt", "geq", "gt"]);
    expr!("count_{name}({xs}, {value}, {n})", |xs, value, n| {
        let times = occurrences(&xs, value);
        match name {
            "eq" => n == times,
            "neq" => n != times,
            "leq" => n <= times,
            "lt" => n < times,
            "geq" => n >= times,
            _ => n > times,
        }
    })
}

fn count_booleans(g: &mut Generator) -> Formula {
    let indices = g.indices(0);
    let (n, value, xs) = (g.int(0..=3), g.boolean(), g.booleans(indices));
    expr!("count_eq({xs}, {value}, {n})", |xs, value, n| n == occurrences(&xs, value))
}

/// The values to count, of which none is repeated, and the suffix of the closed form or none.
fn cover(g: &mut Generator) -> (Indices, Expr<Vec<i64>>, &'static str) {
    let mut values = g.subset(-1..=2, 0.6);
    g.random.shuffle(&mut values);
    let indices = g.indices_of(values.len());
    let cover = indices.array(|| number(values.pop().unwrap()));
    (indices, cover, g.random.pick(&["", "", "_closed"]))
}

fn global_cardinality(g: &mut Generator) -> Formula {
    let (indices, (values, cover, form)) = (g.indices(0), cover(g));
    let (xs, counts) = (g.maybe_optionals(indices, 0..=2), g.ints(values, 0..=2));
    expr!("global_cardinality{form}({xs}, {cover}, {counts})", |xs, cover, counts| {
        cover.iter().map(|&value| occurrences(&xs, Some(value))).eq(counts)
            && (form.is_empty() || xs.iter().flatten().all(|x| cover.contains(x)))
    })
}

fn global_cardinality_between(g: &mut Generator) -> Formula {
    // With no variables, the standard library makes an error of bounds that cannot be met.
    let (indices, (values, cover, form)) = (g.indices(1), cover(g));
    let xs = g.maybe_optionals(indices, 0..=2);
    let (least, most) = (g.constants(values, -1..=1), g.constants(values, 0..=4));
    expr!("global_cardinality{form}({xs}, {cover}, {least}, {most})", |xs, cover, least, most| {
        (0..cover.len()).all(|i| (least[i]..=most[i]).contains(&occurrences(&xs, Some(cover[i]))))
            && (form.is_empty() || xs.iter().flatten().all(|x| cover.contains(x)))
    })
}

fn lex(g: &mut Generator) -> Formula {
    let [xs, ys] = [g.indices(0), g.indices(0)].map(|indices| g.ints(indices, -1..=1));
    ordered(g, xs, ys)
}

fn lex_booleans(g: &mut Generator) -> Formula {
    let [xs, ys] = [g.indices(0), g.indices(0)].map(|indices| g.booleans(indices));
    ordered(g, xs, ys)
}

fn ordered<T: Ord + Clone + 'static>(g: &mut Generator, xs: Expr<T>, ys: Expr<T>) -> Formula {
    match g.below(4) {
        0 => expr!("lex_less({xs}, {ys})", |xs, ys| xs < ys),
        1 => expr!("lex_lesseq({xs}, {ys})", |xs, ys| xs <= ys),
        2 => expr!("lex_greater({xs}, {ys})", |xs, ys| xs > ys),
        _ => expr!("lex_greatereq({xs}, {ys})", |xs, ys| xs >= ys),
    }
}

/// An array of two dimensions, whose value is a list of rows.
fn matrix<T: Clone + 'static>(
    rows: Indices,
    columns: Indices,
    mut cell: impl FnMut() -> Expr<T>,
) -> Expr<Vec<Vec<T>>> {
    let cells = list((0..rows.length * columns.length).map(|_| cell()).collect());
    let indices = format!("{}, {}", rows.text(), columns.text());
    expr!("array2d({indices}, {cells})", |cells| {
        (0..rows.length)
            .map(|row| cells[row * columns.length..][..columns.length].to_vec())
            .collect()
    })
}

fn table(g: &mut Generator) -> Formula {
    let (rows, columns) = (g.indices(0), g.indices(0));
    let (xs, tuples) = (g.ints(columns, -1..=1), matrix(rows, columns, || g.constant(-1..=1)));
    expr!("table({xs}, {tuples})", |xs, tuples| tuples.contains(&xs))
}

fn table_booleans(g: &mut Generator) -> Formula {
    let (rows, columns) = (g.indices(0), g.indices(0));
    let (xs, tuples) = (g.booleans(columns), matrix(rows, columns, || g.truth()));
    expr!("table({xs}, {tuples})", |xs, tuples| tuples.contains(&xs))
}

/// An absent item matches any cell.
fn table_of_optionals(g: &mut Generator) -> Formula {
    let (rows, columns) = (g.indices(1), g.indices(1));
    let (xs, tuples) = (g.optionals(columns, -1..=1), matrix(rows, columns, || g.constant(-1..=1)));
    expr!("table({xs}, {tuples})", |xs, tuples| {
        tuples.iter().any(|row| xs.iter().zip(row).all(|(x, &cell)| x.is_none_or(|x| x == cell)))
    })
}

fn regular(g: &mut Generator) -> Formula {
    automaton(g, "regular", |g, last| {
        g.constant(0..=last).map(|next| Vec::from_iter((next > 0).then_some(next)))
    })
}

fn regular_nfa(g: &mut Generator) -> Formula {
    automaton(g, "regular_nfa", |g, last| set_literal(g.subset(1..=last, 0.5)))
}

/// `next` writes an entry of the transition table, given the last state.
fn automaton(
    g: &mut Generator,
    name: &str,
    next: fn(&mut Generator, i64) -> Expr<Vec<i64>>,
) -> Formula {
    let (word, symbols, last) = (g.indices(0), g.indices(1), g.within(1..=3));
    let states = Indices { first: 1, length: last as usize };
    let alphabet = if symbols.first == 1 { symbols.length.to_string() } else { symbols.text() };
    let least = symbols.first - g.within(0..=1);
    let xs = g.ints(word, least..=*symbols.range().end());
    let table = matrix(states, symbols, || next(g, last));
    let (start, accepting) = (g.constant(1..=last), set_literal(g.subset(1..=last, 0.7)));
    expr!(
        "{name}({xs}, {last}, {alphabet}, {table}, {start}, {accepting})",
        |xs, table, start, accepting| {
            let step =
                |state: i64, x| symbols.get(&table[state as usize - 1], x).unwrap_or_default();
            let reached = xs.into_iter().fold(vec![start], |states, x| {
                states.into_iter().flat_map(|state| step(state, x)).collect()
            });
            reached.iter().any(|state| accepting.contains(state))
        }
    )
}

/// An array of indices into `target`, of which some may be out of range.
fn pointers(g: &mut Generator, indices: Indices, target: Indices) -> Expr<Vec<i64>> {
    let least = target.first - i64::from(target.length == 0 || g.random.chance(0.3));
    g.ints(indices, least..=*target.range().end())
}

/// Whether the nodes that are not their own successors form one cycle, or there are none.
fn is_subcircuit(nodes: Indices, next: &[i64]) -> bool {
    let visited = BTreeSet::from_iter(nodes.range().filter(|&i| nodes.get(next, i) != Some(i)));
    let Some(&first) = visited.first() else { return true };
    let tour = successors(nodes.get(next, first), |&node| nodes.get(next, node));
    BTreeSet::from_iter(tour.take(visited.len())) == visited
}

fn circuit(g: &mut Generator) -> Formula {
    let nodes = g.indices(0);
    let next = pointers(g, nodes, nodes);
    expr!("circuit({next})", |next| {
        nodes.range().zip(&next).all(|(node, &next)| node != next) && is_subcircuit(nodes, &next)
    })
}

/// A node without a successor is left out of the circuit.
fn circuit_of_optionals(g: &mut Generator) -> Formula {
    let nodes = g.indices(1);
    let next = g.optionals(nodes, nodes.range());
    expr!("circuit({next})", |next| {
        let pairs = || nodes.range().zip(&next);
        pairs().all(|(node, &next)| next != Some(node))
            && is_subcircuit(
                nodes,
                &Vec::from_iter(pairs().map(|(node, next)| next.unwrap_or(node))),
            )
    })
}

fn subcircuit(g: &mut Generator) -> Formula {
    let nodes = g.indices(0);
    let next = pointers(g, nodes, nodes);
    expr!("subcircuit({next})", |next| is_subcircuit(nodes, &next))
}

fn inverse(g: &mut Generator) -> Formula {
    let length = g.below(4);
    let from = g.indices_of(length);
    let to = if g.random.chance(0.9) { g.indices_of(length) } else { g.indices(0) };
    let (there, back) = (pointers(g, from, to), pointers(g, to, from));
    expr!("inverse({there}, {back})", |there, back| {
        from.range().zip(&there).all(|(i, &j)| to.get(&back, j) == Some(i))
            && to.range().zip(&back).all(|(j, &i)| from.get(&there, i) == Some(j))
    })
}

fn sort(g: &mut Generator) -> Formula {
    let length = g.below(4);
    let [xs, ys] =
        [g.indices_of(length), g.indices_of(length)].map(|indices| g.ints(indices, -1..=1));
    expr!("sort({xs}, {ys})", |xs, ys| {
        ys.is_sorted() && xs.iter().all(|&x| occurrences(&xs, x) == occurrences(&ys, x))
    })
}

/// Whether each value of `chain` but the first occurs only after the one before it has.
fn follows_chain<T: PartialEq>(chain: &[T], xs: &[T]) -> bool {
    chain
        .windows(2)
        .all(|pair| (0..xs.len()).all(|i| xs[i] != pair[1] || xs[..i].contains(&pair[0])))
}

fn seq_precede_chain(g: &mut Generator) -> Formula {
    // MiniZinc 2.6.4 takes an empty array here for one of sets, and refuses that.
    let (indices, least) = (g.indices(1), g.within(-2..=1));
    let xs = g.ints(indices, least..=least + 3);
    expr!("seq_precede_chain({xs})", |xs| follows_chain(&[1, 2, 3, 4], &xs))
}

fn value_precede_chain(g: &mut Generator) -> Formula {
    // As for `seq_precede_chain`, MiniZinc 2.6.4 needs an item.
    let (links, indices) = (g.indices(0), g.indices(1));
    let (chain, xs) = (g.constants(links, -1..=3), g.maybe_optionals(indices, -1..=2));
    expr!("value_precede_chain({chain}, {xs})", |chain, xs| {
        follows_chain(&Vec::from_iter(chain.into_iter().map(Some)), &xs)
    })
}

fn extremum(g: &mut Generator) -> Formula {
    let indices = g.indices(1);
    let (m, xs) = (g.int(-1..=2), g.ints(indices, -1..=2));
    if g.random.chance(0.5) {
        expr!("minimum({m}, {xs})", |m, xs| xs.iter().min() == Some(&m))
    } else {
        expr!("maximum({m}, {xs})", |m, xs| xs.iter().max() == Some(&m))
    }
}
