//! Each option does what its name says.

use std::collections::BTreeSet;

use clpfd::prelude::*;
use clpfd::search::Labeling;

use super::queens;

fn rows(search: Labeling, vars: &[Var]) -> Vec<Vec<i64>> {
    search.iter().map(|solution| solution.unwrap().values(vars)).collect()
}

#[test]
fn each_selection_picks_its_variable_and_the_leftmost_of_equals() {
    let mut store = Store::new();
    let domains = [3..=7, 4..=6, 4..=6, 0..=5, 0..=5, 5..=9, 5..=9, 2..=5];
    let vars = domains.map(|domain| store.var(domain));
    let [far, farther] = store.array(50..=99);
    for (x, others) in [(vars[2], 2), (vars[7], 5)] {
        for other in 0..others {
            store.post(clpfd! { x + far + farther #!= 150 + other }).unwrap();
        }
    }
    for (select, expected) in [
        (Select::Leftmost, 0),
        (Select::FirstFail, 1),
        (Select::FirstFailConstrained, 2),
        (Select::Min, 3),
        (Select::Max, 5),
        (Select::DomWdeg, 7),
    ] {
        let first = std::sync::OnceLock::new();
        let search = store.labeling(&vars).select(select).value_by(|cx, x| {
            first.get_or_init(|| x);
            cx.min(x)
        });
        search.first().unwrap();
        assert_eq!(first.get(), Some(&vars[expected]), "{select:?}");
    }
}

#[test]
fn orders_and_branchings_give_their_trees() {
    let mut store = Store::new();
    let x = store.var([-7, -6, -2, 0, 5]);
    for (branching, nodes) in [(Branching::Step, 9), (Branching::Enum, 6), (Branching::Bisect, 9)] {
        for (order, values) in [(Order::Up, [-7, -6, -2, 0, 5]), (Order::Down, [5, 0, -2, -6, -7])]
        {
            let search = store.labeling(&[x]).branching(branching).order(order);
            assert_eq!(rows(search, &[x]).concat(), values);
            assert_eq!((store.stats().nodes, store.stats().solutions), (nodes, 5));
        }
    }
}

#[test]
fn bisection_takes_the_widest_domain_in_its_stride() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(clpfd::MIN_VALUE..=clpfd::MAX_VALUE);
    let first = store.labeling(&[x]).branching(Branching::Bisect).order(Order::Down).first()?;
    assert_eq!((first.unwrap()[x], store.stats().nodes), (clpfd::MAX_VALUE, 63));
    assert!(store.labeling(&[x]).order(Order::Random).first()?.is_some());
    Ok(())
}

#[test]
fn phases_come_in_order_each_with_its_own_options() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=1);
    let search = store.labeling(&[y]).order(Order::Down).then(&[x]);
    assert_eq!(rows(search, &[y, x]), [[1, 0], [1, 1], [0, 0], [0, 1]]);
}

#[test]
fn closures_choose_the_variable_and_the_value() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=2);
    let search = store.labeling(&[x, y]).select_by(|_, unfixed| *unfixed.last().unwrap());
    let search = search.value_by(|cx, x| if cx.contains(x, 1) { 1 } else { cx.max(x) });
    assert_eq!(rows(search, &[y, x])[..4], [[1, 1], [1, 2], [1, 0], [2, 1]]);
}

#[test]
fn a_closure_that_gives_nonsense_is_an_error() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=2);
    let wrong_var = store.labeling(&[x]).select_by(|_, _| y).count();
    assert!(wrong_var.unwrap_err().to_string().contains("select_by"));
    let wrong_value = store.labeling(&[x]).value_by(|_, _| 0).count();
    assert!(wrong_value.unwrap_err().to_string().contains("value_by"));
}

#[test]
fn alternatives_are_tried_in_order_and_never_overlap() {
    let mut store = Store::new();
    let x = store.var(0..=5);
    let choice = Choice::between(clpfd! { x #>= 4 }, clpfd! { x #>= 2 });
    assert_eq!(
        rows(store.labeling(&[]).then_choose([choice]).then(&[x]), &[x]).concat(),
        [4, 5, 2, 3]
    );
    let none = Choice::among(Vec::<clpfd::AnyConstraint>::new());
    assert_eq!(store.labeling(&[x]).then_choose([none]).count(), Ok(0));
}

#[test]
fn choices_may_be_made_from_the_domains() {
    let mut store = Store::new();
    let x = store.var(0..=4);
    let search = store.labeling(&[]).then_choose_by(|cx, _| {
        let max = cx.max(x);
        (!cx.is_fixed(x)).then(|| Choice::between(clpfd! { x #= max }, clpfd! { x #< max }))
    });
    assert_eq!(rows(search, &[x]).concat(), [4, 3, 2, 1, 0]);
}

#[test]
fn seeds_give_different_runs() {
    let (mut store, q) = queens(8);
    for (select, order) in [(Select::Random, Order::Up), (Select::Leftmost, Order::Random)] {
        let first = |seed| {
            let search = store.labeling(&q).select(select).order(order).seed(seed);
            search.first().unwrap().unwrap().values(&q)
        };
        assert!((0..20).map(first).collect::<BTreeSet<_>>().len() > 10);
    }
}

#[test]
fn weights_lead_the_search_to_where_it_fails() -> Result<(), Error> {
    let mut store = Store::new();
    let (idle, hard) = (store.vars(12, 0..=1), store.vars(7, 0..=5));
    store.post(all_different(&hard))?;
    let vars = [idle, hard].concat();
    let search = store.labeling(&vars).select(Select::DomWdeg).failure_limit(100_000);
    assert_eq!(search.restarts(Restarts::Geometric { first: 10, factor: 2.0 }).first(), Ok(None));
    let search = store.labeling(&vars).select(Select::FirstFail).failure_limit(100_000);
    assert_eq!(search.first(), Err(Error::Limit));
    Ok(())
}

#[test]
fn restarts_come_after_their_failures() {
    let (mut store, pigeons, _) = super::pigeons(29);
    for (restarts, expected) in
        [(Restarts::Luby { scale: 10 }, 6), (Restarts::Geometric { first: 10, factor: 2.0 }, 3)]
    {
        let stopped = store.labeling(&pigeons).restarts(restarts).failure_limit(105).first();
        assert_eq!((stopped, store.stats().restarts), (Err(Error::Limit), expected));
    }
}

#[test]
fn restarts_that_would_never_end_are_refused() {
    let (mut store, q) = queens(4);
    let geometric = |first, factor| Restarts::Geometric { first, factor };
    for restarts in
        [Restarts::Luby { scale: 0 }, geometric(0, 2.0), geometric(1, 1.0), geometric(1, f64::NAN)]
    {
        let outcome = store.labeling(&q).restarts(restarts).first();
        assert!(matches!(outcome, Err(Error::InvalidArgument(_))));
    }
}
