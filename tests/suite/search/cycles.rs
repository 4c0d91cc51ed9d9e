//! Propagation that creeps round a cycle ends at once under learning, whatever the width of the domains.

use clpfd::prelude::*;
use proptest::collection::vec;

use super::automatic::{FEW, M, optimum};
use super::runner;

fn is_refuted(mut store: Store) -> bool {
    store.solve().failure_limit(100).first() == Ok(None) && store.stats().propagations < FEW
}

#[test]
fn a_cycle_of_differences_fails_at_once() {
    let cycles: [fn(Var, Var, Var) -> AnyConstraint; 8] = [
        |a, b, c| clpfd! { b #>= a + 3, c #>= b + 2, c #<= a + 4 }.boxed(),
        |a, _, _| clpfd! { a #> abs(a) }.boxed(),
        |a, b, c| clpfd! { c #= max(a, b), a #< c, b #< c }.boxed(),
        |a, b, c| clpfd! { min(a, b) #> c, c #> a - 1 }.boxed(),
        |a, b, c| clpfd! { minimum([a, b], c), a #> c, b #> c }.boxed(),
        |a, b, _| clpfd! { abs(a - b) #< 3, a + 5 #<= b }.boxed(),
        |a, b, _| clpfd! { 2 * a #< 3 * b, 3 * b #< 2 * a }.boxed(),
        |a, b, c| clpfd! { a + b #<= -1, b + c #>= 0, a #= c }.boxed(),
    ];
    for cycle in cycles {
        for is_conditional in [false, true] {
            let mut store = Store::new();
            let (flag, [a, b, c]) = (store.var(0..=1), store.array(-M * 1000..=M * 1000));
            let (one, other) = (cycle(a, b, c), cycle(c, a, b));
            let _ = if is_conditional {
                store.post(clpfd! { flag #==> one, flag || other })
            } else {
                store.post(one)
            };
            assert!(is_refuted(store));
        }
    }
}

#[test]
fn a_cycle_behind_a_large_coefficient_is_left_at_once() {
    let mut store = Store::new();
    let (f, [a, b, e]) = (store.var(0..=1), store.array(0..=M));
    store.post(clpfd! { a + 5 #<= b + M * f, b + 4 #<= a + M * (1 - f), b #<= a + 4, e #>= a + 5, e #>= b + 4 }).unwrap();
    assert_eq!(optimum(&mut store, e, 100), 9);
}

#[test]
fn a_cycle_with_a_way_out_jumps_there() {
    let mut store = Store::new();
    let ([x, z], low) = (store.array(0..=M * M), store.var(3..=70));
    store.post(clpfd! { z #= max(x, low), x #< z }).unwrap();
    assert_eq!(optimum(&mut store, term! { -x }, 100), -69);
}

/// The domains are just wide enough to creep, and narrow enough for plain propagation to get there.
#[test]
fn creeping_ends_where_plain_propagation_does() {
    let edges = vec((0..5u8, [0..4usize, 0..4, 0..4], -3..=3i64), 3..7);
    let outcome = runner(300, 7).run(&edges, |edges| {
        let mut store = Store::new();
        let (flag, xs) =
            (store.var(0..=1), [store.vars(3, 0..=30_000), store.vars(1, 5..=9)].concat());
        for (kind, [x, y, z], k) in
            edges.iter().map(|&(kind, places, k)| (kind, places.map(|place| xs[place]), k))
        {
            let _ = match kind {
                0 => store.post(clpfd! { flag #==> x + k #<= y }),
                1 => store.post(clpfd! { flag #==> x + k #<= max(y, z) }),
                2 => store.post(clpfd! { flag #==> 2 * x + k + xs[3] #<= 2 * y + 7 }),
                3 => store.post(clpfd! { flag #==> min(x, z) + k #<= y }),
                _ => store.post(clpfd! { x + k #<= y + 40_000 * (1 - flag) }),
            };
        }
        let cost = term! { 100_000 * flag + xs[0] };
        let plain = store
            .labeling([flag])
            .then(&xs)
            .order(Order::Down)
            .branching(Branching::Bisect)
            .maximize(&cost);
        let free = store.labeling([flag]).order(Order::Down).free().maximize(&cost);
        assert_eq!(
            free.unwrap().map(|best| best.objective),
            plain.unwrap().map(|best| best.objective)
        );
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_cycle_with_any_coefficients_fails_at_once() {
    let cycles: [fn(Var, Var, Var) -> AnyConstraint; 8] = [
        |a, b, _| clpfd! { 2 * a - 2 * b #<= 1, 2 * a - 2 * b #>= 1 }.boxed(),
        |a, b, c| clpfd! { 2 * a #= 3 * b, 2 * a #= 3 * c + 1 }.boxed(),
        |a, b, c| clpfd! { a #<= b, 2 * b #<= 3 * c, 3 * c #< 2 * a }.boxed(),
        |a, b, c| {
            clpfd! { a #<= b, 1_000_003 * b #<= 999_983 * c, 999_983 * c #< 1_000_003 * a }.boxed()
        },
        |a, b, c| clpfd! { 2 * a #<= b + c, b #< a, c #< a }.boxed(),
        |a, b, c| clpfd! { 5 * a #< 2 * b + 3 * c, b #<= a, 7 * c #<= 7 * a + 6 }.boxed(),
        |a, b, c| clpfd! { 3 * a #<= 2 * max(b, c), 2 * b #< 3 * a, 2 * c #< 3 * a - 7 }.boxed(),
        |a, b, _| clpfd! { 100_000_001 * a #<= 100_000_000 * b, b #<= a, a #> 0 }.boxed(),
    ];
    for (number, cycle) in cycles.into_iter().enumerate() {
        let mut store = Store::new();
        let (flag, [a, b, c]) = (store.var(0..=1), store.array(-M * 10..=M * 10));
        let (one, other) = (cycle(a, b, c), cycle(c, a, b));
        store.post(clpfd! { flag #==> one, flag || other }).unwrap();
        assert!(is_refuted(store), "cycle {number}");
    }
}

#[test]
fn an_equation_that_a_decision_makes_odd_is_left_at_once() {
    let mut store = Store::new();
    let (i, [x, y]) = (store.var(1..=2), store.array(0..=M * M));
    store.post(clpfd! { 2 * x - 2 * y + i #= 2 }).unwrap();
    let first = store.labeling([i, x, y]).learn().failure_limit(5).first().unwrap().unwrap();
    assert_eq!(first.values(&[i, x, y]), [2, 0, 0]);
    assert!(store.stats().propagations < FEW);
}

#[test]
fn a_cycle_that_shrinks_slowly_jumps_to_its_end() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=M * 10);
    let _ = store.stage(&mut |model| {
        clpfd! { 100_000_001 * x #<= 100_000_000 * y + 77, y #<= x }.post(model)
    });
    assert_eq!(optimum(&mut store, term! { -x }, 100), -77);
}

/// Each lemma is held against the best solution of a plain search too.
#[test]
fn cycles_with_coefficients_keep_the_optimum_of_a_plain_search() {
    let edges = vec((0..5u8, [0..4usize, 0..4, 0..4], [1..=3i64, 1..=3], -4..=4i64), 2..6);
    let outcome = runner(400, 11).run(&edges, |edges| {
        let mut store = Store::new();
        let (flag, xs) =
            (store.var(0..=1), [store.vars(3, -9000..=20_000), store.vars(1, 5..=9)].concat());
        for &(kind, places, [a, b], k) in &edges {
            let [x, y, z] = places.map(|place| xs[place]);
            let _ = match kind {
                0 => store.post(clpfd! { flag #==> a * x + k #<= b * y }),
                1 => store.post(clpfd! { flag #==> a * x + k #= b * y }),
                2 => store.post(clpfd! { flag #==> (a + b) * x + k #<= a * y + b * z }),
                3 => store.post(clpfd! { flag #==> a * x + k #<= a * max(y, z) }),
                _ => store.post(clpfd! { flag #==> (3000 + a) * x + k #<= (3000 + b) * y }),
            };
        }
        let cost = term! { 100_000 * flag + xs[0] };
        let search = store.labeling([flag]).order(Order::Down).then(&xs).order(Order::Down);
        let plain = search.branching(Branching::Bisect).failure_limit(3000).maximize(&cost);
        let Ok(Some(plain)) = plain else { return Ok(()) };
        let search =
            store.labeling([flag]).order(Order::Down).free().check_nogoods(&plain.solution);
        let free = search.failure_limit(3000).maximize(&cost).unwrap().unwrap();
        assert!(free.bound >= plain.objective && free.objective <= plain.bound);
        Ok(())
    });
    outcome.unwrap();
}
