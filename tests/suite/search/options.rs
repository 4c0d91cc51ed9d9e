//! The rarer orders of a search, completing phases, and unbounded variables.

use std::collections::BTreeSet;

use clpfd::prelude::*;

fn values_in_order(order: Order, branching: Branching) -> Vec<i64> {
    let mut store = Store::new();
    let x = store.var([-4, -3, -2, 1, 9]);
    let all = store.labeling(&[x]).order(order).branching(branching).all().unwrap();
    all.iter().map(|solution| solution[x]).collect()
}

#[test]
fn values_come_from_the_middle_or_are_excluded_first() {
    assert_eq!(values_in_order(Order::Median, Branching::Step), [-2, -3, 1, -4, 9]);
    assert_eq!(values_in_order(Order::Middle, Branching::Step), [1, -2, -3, -4, 9]);
    assert_eq!(values_in_order(Order::Median, Branching::Bisect), [-4, -3, -2, 1, 9]);
    assert_eq!(values_in_order(Order::Up, Branching::Exclude), [9, 1, -2, -3, -4]);
    assert_eq!(values_in_order(Order::Median, Branching::Exclude), [9, -4, 1, -3, -2]);
}

#[test]
fn the_selected_variable_takes_the_value_that_all_want() -> Result<(), Error> {
    for (select, winner) in
        [(Select::AntiFirstFail, 1), (Select::MaxRegret, 2), (Select::Degree, 3)]
    {
        let mut store = Store::new();
        let xs = [vec![0, 1], vec![0, 2, 3, 4], vec![0, 7], vec![0, 5]].map(|d| store.var(d));
        let spare = store.var(0..=9);
        store.post(clpfd! { all_different(xs), xs[3] #!= spare })?;
        let solution = store.labeling(&xs).select(select).first()?.unwrap();
        assert_eq!(solution[xs[winner]], 0, "{select:?}");
    }
    Ok(())
}

#[test]
fn a_completing_phase_orders_the_search_but_adds_no_solution() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, y, z) = (store.var(0..=2), store.var(0..=5), store.var(..));
    store.post(clpfd! { x + y #<= 6, z #> y })?;
    let search = store.labeling(&[x]).then_complete(&[y]).order(Order::Down).then(&[z]).widen(1);
    let found = Vec::from_iter(search.all()?.iter().map(|solution| solution.values(&[x, y, z])));
    assert_eq!(found, [[0, 5, 6], [1, 5, 6], [2, 4, 5]]);
    Ok(())
}

#[test]
fn widening_reaches_each_solution_once() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y] = store.array(..);
    let search = store.labeling(&[x, y]).widen(1).iter().take(33 * 33);
    let found: BTreeSet<_> = search.map(|s| s.map(|s| (s[x], s[y]))).collect::<Result<_, _>>()?;
    assert_eq!(found, (-16..=16).flat_map(|x| (-16..=16).map(move |y| (x, y))).collect());
    Ok(())
}

#[test]
fn widening_proves_an_optimum_or_ends_in_an_overflow() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y, cost] = store.array(..);
    store.post(clpfd! { cost #= abs(x - 1000) + abs(y + 7) + 2 })?;
    let best =
        store.labeling(&[x, y]).branching(Branching::Bisect).widen(4).minimize(cost)?.unwrap();
    assert_eq!((best.solution.values(&[x, y, cost]), best.proven), (vec![1000, -7, 2], true));

    let mut store = Store::new();
    let [x, y] = store.array(..);
    assert_eq!(store.labeling(&[x]).widen(4).then(&[y]).widen(4).minimize(x), Err(Error::Overflow));
    assert_eq!(store.labeling(&[x, y]).widen(4).minimize(x), Err(Error::Overflow));
    Ok(())
}

#[test]
fn following_the_best_keeps_the_values_that_can_stay() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, y) = (store.var(0..=2), store.var(0..=9));
    store.post(clpfd! { x #= 0 #==> y #= 7 })?;
    let best = store.labeling(&[x, y]).follow_best().maximize(x)?.unwrap();
    assert_eq!((best.solution.values(&[x, y]), best.proven), (vec![2, 7], true));
    assert_eq!(store.labeling(&[x, y]).maximize(x)?.unwrap().solution[y], 0);
    Ok(())
}

#[test]
fn excluding_values_from_a_wide_domain_takes_few_nodes() -> Result<(), Error> {
    const MOST: i64 = 1_000_000_000;
    let orders = [(Order::Up, MOST), (Order::Down, 0), (Order::Median, MOST)];
    for ((order, last), select) in
        orders.into_iter().flat_map(|order| [(order, Select::Leftmost), (order, Select::FirstFail)])
    {
        let mut store = Store::new();
        let x = store.var(0..=MOST);
        let search = store.labeling(&[x]).select(select).order(order).branching(Branching::Exclude);
        assert_eq!(search.node_limit(70_000).first()?.unwrap()[x], last, "{order:?} {select:?}");
    }
    let mut store = Store::new();
    let [x, y] = store.array(0..=999);
    store.post(clpfd! { x + 2 * y #= 1500 })?;
    let found = store.labeling(&[x, y]).branching(Branching::Exclude).all()?;
    assert!(found.iter().map(|solution| solution[x]).eq((0..500).rev().map(|half| 2 * half)));
    Ok(())
}
