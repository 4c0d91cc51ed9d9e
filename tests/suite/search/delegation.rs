//! In a small store, equations over the same variables and an `all_different` of terms
//! give their work to other propagators. That must change neither the solutions nor the tree.

use clpfd::VarOrInt;
use clpfd::prelude::*;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use super::{runner, tuples};

type Found = (Vec<Vec<i64>>, u64);

/// The solutions and the failures of a search, which must be the same with too many variables for a
/// small store.
fn search_both_ways(
    domains: &[Vec<i64>],
    select: Select,
    post: impl Fn(&mut Store, &mut Vec<Var>) -> Result<(), Error>,
) -> Result<Found, TestCaseError> {
    let [small, large] = [0, 128].map(|padding| {
        let mut store = Store::new();
        store.vars(padding, 0..=0);
        let mut xs = Vec::from_iter(domains.iter().map(|values| store.var(values.clone())));
        let _ = post(&mut store, &mut xs);
        let all = store.labeling(&xs).select(select).all().unwrap();
        let values = all.iter().map(|solution| solution.values(&xs[xs.len() - domains.len()..]));
        (values.collect(), store.stats().failures)
    });
    prop_assert_eq!(&small, &large);
    Ok(small)
}

fn are_distinct(values: impl Iterator<Item = i64>) -> bool {
    let mut seen = std::collections::BTreeSet::new();
    values.into_iter().all(|value| seen.insert(value))
}

fn domains(count: usize) -> impl Strategy<Value = Vec<Vec<i64>>> {
    let values = prop_oneof![60 => -2..5_i64, 1 => 58..66_i64, 1 => 200..202_i64];
    vec(btree_set(values, 1..6).prop_map(Vec::from_iter), count)
}

#[test]
fn equations_from_several_lines_keep_their_solutions_and_their_tree() {
    let row = || std::array::from_fn::<_, 4, _>(|_| -9..=9_i64);
    let problem = (domains(4), [row(), row(), row()], 1..4_usize);
    let outcome = runner(600, 1).run(&problem, |(domains, [a, b, c], rows)| {
        let form = |row: [i64; 4], v: &[i64]| (0..4).map(|i| row[i] * v[i]).sum::<i64>();
        let planted = Vec::from_iter(domains.iter().map(|values| values[values.len() / 2]));
        let [p, q, r] = [a, b, c].map(|row| form(row, &planted));
        let found = search_both_ways(&domains, Select::Leftmost, |store, x| {
            store.post(clpfd! { a[0] * x[0] + a[1] * x[1] + a[2] * x[2] + a[3] * x[3] #= p })?;
            if rows > 1 {
                store
                    .post(clpfd! { q - b[3] * x[3] #= b[2] * x[2] + b[1] * x[1] + b[0] * x[0] })?;
            }
            if rows > 2 {
                store.post(clpfd! { sum(c[i] * x[i] for i in 0..4) #= r })
            } else {
                Ok(())
            }
        })?;
        let holds =
            |v: &[i64]| [a, b, c][..rows].iter().all(|&row| form(row, v) == form(row, &planted));
        prop_assert_eq!(found.0, tuples(&domains, holds));
        Ok(())
    });
    outcome.unwrap();
}

/// A user's constraint under a global's name, so that it is given terms. It reads them in a second way.
fn all_distinct(terms: impl IntoIterator<Item: VarOrInt>) -> clpfd::AnyConstraint {
    let terms = Vec::from_iter(terms.into_iter().map(|term| term.scalar()));
    clpfd! { all_different(terms), terms[0] #!= 2, terms[1] #<= terms[2] }.boxed()
}

#[test]
fn views_and_disequalities_keep_their_solutions_and_their_tree() {
    let offsets =
        || std::array::from_fn::<_, 5, _>(|_| prop_oneof![30 => -3..=3_i64, 1 => 60..68_i64]);
    let select = prop_oneof![Just(Select::Leftmost), Just(Select::FirstFail)];
    let problem =
        (domains(5), offsets(), offsets(), 0..9_usize, any::<[bool; 4]>(), 0..4_u8, select);
    let outcome = runner(1500, 1).run(&problem, |(domains, j, k, last, posts, plain, select)| {
        let at = [0, 1, 2, 3, last.clamp(3, 4)];
        let (mut found, _) = search_both_ways(&domains, select, |store, x| {
            // A plain constraint on the same variables comes first, second or not at all.
            if plain == 1 {
                store.post(all_different(&x[..]))?;
            }
            store.post(clpfd! { all_different(x[at[i]] + j[i] for i in 0..5) })?;
            if plain == 2 {
                store.post(all_different(&x[..]))?;
            }
            if posts[0] {
                store.post(clpfd! { all_distinct(x[i] + k[i] for i in 0..4) })?;
            }
            if posts[1] {
                store.post(clpfd! { x[0] #!= x[4] + k[0] })?;
                store.post(clpfd! { abs(x[0] - x[3]) #!= 1, x[4] #!= x[0] + k[1] })?;
            }
            if posts[2] {
                let mark = store.mark();
                let _ =
                    store.post(clpfd! { all_different(x[i] - k[i] for i in 0..5), x[0] #!= x[1] });
                store.undo(mark)?;
            }
            if posts[3] {
                // The search branches on this temporary first, so it must not be a view.
                let defined = store.define(term! { x[4] + 1 })?;
                store.post(all_different([defined, x[2]]))?;
                x.insert(0, defined);
            }
            Ok(())
        })?;
        let holds = |v: &[i64]| {
            let t = |i: usize| v[i] + k[i];
            are_distinct((0..5).map(|i| v[at[i]] + j[i]))
                && (plain % 3 == 0 || are_distinct(v.iter().copied()))
                && (!posts[0] || are_distinct((0..4).map(t)) && t(0) != 2 && t(1) <= t(2))
                && (!posts[1]
                    || v[0] != v[4] + k[0] && v[0].abs_diff(v[3]) != 1 && v[4] != v[0] + k[1])
                && (!posts[3] || v[4] + 1 != v[2])
        };
        found.sort();
        prop_assert_eq!(found, tuples(&domains, holds));
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn views_serve_a_search_that_begins_at_any_point_of_propagation() -> Result<(), Error> {
    for effort in 0..12 {
        let mut store = Store::new();
        let [a, b, c] = store.array(1..=4);
        store.post(clpfd! { all_different([a + 1, b + 2, c + 3]) })?;
        store.narrow(|cx| cx.fix(a, 3))?;
        store.propagate(effort)?;
        // Neither b is 2 nor c is 1, and two of the nine pairs that are left clash.
        assert_eq!(store.labeling(&[b, c]).count()?, 7, "{effort}");
        assert_eq!(store.stats().failures, 0, "{effort}");
    }
    Ok(())
}

#[test]
fn delegated_work_is_handed_back_in_a_branch_too_deep_for_copies() -> Result<(), Error> {
    let mut store = Store::new();
    let (deep, [a, b, c]) = (store.var(1..=4200), store.array(0..=4));
    store.post(clpfd! { all_different([a, b + 1, c + 2]) })?;
    store.post(clpfd! { a #!= c })?;
    let [x, y, z] = store.array(0..=3);
    store.post(clpfd! { 2 * x + 3 * y - 4 * z #= 1, 5 * x - 2 * y + 3 * z #= 6 })?;
    let holds = |v: &[i64]| are_distinct([v[0], v[1] + 1, v[2] + 2].into_iter()) && v[0] != v[2];
    let expected = 4200 * tuples(&vec![vec![0, 1, 2, 3, 4]; 3], holds).len();
    let search = store.labeling(&[deep, a, b, c, x, y, z]).select(Select::AntiFirstFail);
    assert_eq!(search.branching(Branching::Exclude).count()?, expected as u64);
    Ok(())
}
