//! Small models of the kinds that solvers get wrong, each with others of its kind.

use std::time::Duration;

use clpfd::kernel::Chain;
use clpfd::prelude::*;
use clpfd::{MAX_VALUE, MIN_VALUE};

/// All solutions, in order, of constraints on new variables.
macro_rules! solve {
    ($($x:ident in $domain:expr),+; $($constraints:tt)*) => {{
        let mut store = Store::new();
        $(let $x = store.var($domain);)+
        let _ = store.post(clpfd! { $($constraints)* });
        solutions(&mut store, [$($x),+])
    }};
}

fn solutions<const N: usize>(store: &mut Store, vars: [Var; N]) -> Result<Vec<[i64; N]>, Error> {
    let all = store.labeling(&vars).all()?;
    Ok(all.iter().map(|solution| vars.map(|x| solution[x])).collect())
}

const I32: std::ops::RangeInclusive<i64> = i32::MIN as i64..=i32::MAX as i64;
const BIG: i64 = 1 << 40;

#[test]
fn signs() -> Result<(), Error> {
    assert_eq!(solve!(b in -999..=999; 1 mod b #= -8)?, [[-9]]);
    assert_eq!(solve!(b in -999..=999; -1 mod b #= 8)?, [[9]]);
    assert_eq!(solve!(b in 1..=3; 0 mod 2 #= b mod 2)?, [[2]]);
    let truncated = solve!(x in -3..=3, y in -3..=3; y #= x % 3)?;
    assert_eq!(truncated, [[-3, 0], [-2, -2], [-1, -1], [0, 0], [1, 1], [2, 2], [3, 0]]);
    let floored = solve!(x in -3..=3, y in -3..=3; y #= x mod 3)?;
    assert_eq!(floored, [[-3, 0], [-2, 1], [-1, 2], [0, 0], [1, 1], [2, 2], [3, 0]]);
    assert_eq!(solve!(x in ..; x / -2 #= 1)?, [[-3], [-2]]);
    assert_eq!(solve!(x in ..; x div -2 #= -1)?, [[1], [2]]);
    Ok(())
}

#[test]
fn powers() -> Result<(), Error> {
    assert_eq!(solve!(a in -2..=2, b in -2..=2, c in -4..=4; c #= pow(a, b))?.len(), 19);
    assert_eq!(solve!(a in .., b in 2..; pow(a, b) #= -27)?, [[-3, 3]]);
    assert_eq!(solve!(b in ..; pow(2, b) #= { 1i64 << 61 })?, [[61]]);
    assert_eq!(solve!(b in -1..=1, c in ..; pow(0, b) #= c)?, [[0, 1], [1, 0]]);
    Ok(())
}

#[test]
fn undefined_terms() -> Result<(), Error> {
    assert_eq!(solve!(a in 0..=1, z in [0]; a #==> 0 #> 0 / z)?, [[0, 0]]);
    assert_eq!(solve!(a in 0..=1; a #==> 0 #>= 0 mod 0)?, [[0]]);
    assert_eq!(solve!(a in 0..=1, i in [2]; a #<==> element([5, 5], i) #= 5)?, [[0, 2]]);
    let powers = solve!(y in -2..=2, t in 0..=1; t #<==> pow(2, y) #= 0)?;
    assert_eq!(powers, [[-2, 0], [-1, 0], [0, 0], [1, 0], [2, 0]]);
    Ok(())
}

#[test]
fn temporaries_repeat_no_solution() -> Result<(), Error> {
    let all = solve!(x in 2..=3, r in 1..=2; !(x % 1 #= r))?;
    assert_eq!(all, [[2, 1], [2, 2], [3, 1], [3, 2]]);
    assert_eq!(solve!(x in 0..=1; x #= 0 || 5 / x #> 0 || x #< 9)?, [[0], [1]]);
    Ok(())
}

#[test]
fn reification_and_holes() -> Result<(), Error> {
    assert_eq!(solve!(a in 0..=1, p in 0..=1; p #<==> 3 * a #!= 1)?, [[0, 1], [1, 1]]);
    assert_eq!(solve!(f in 1..=2; f #!= 0)?, [[1], [2]]);

    let mut store = Store::new();
    let (x, t) = (store.var(0..=2), store.var(0..=1));
    store.post(clpfd! { t #<==> x in {0, 2} })?;
    store.post(clpfd! { t #= 1 })?;
    assert_eq!(store.domain(x).to_string(), "0 | 2");
    Ok(())
}

#[test]
fn one_variable_twice() -> Result<(), Error> {
    assert!(solve!(a in -5..=5, b in -5..=5; a % b #= b)?.is_empty());
    assert_eq!(solve!(a in 0..=2, b in 0..=2; a #= min(b, b), b #= 1)?, [[1, 1]]);
    assert_eq!(solve!(a in -3..=3; a #= a * a)?, [[0], [1]]);
    // A block hides from the macro that it is the same variable.
    assert!(solve!(x in 1..=3; x #!= { x })?.is_empty());
    assert!(solve!(x in 1..=3; x + { x } #= 3)?.is_empty());
    assert!(solve!(x in 1..=3; x #!= { x }, x #!= { x } + 1)?.is_empty());
    assert!(solve!(x in 1..=3; abs(x - { x }) #!= 0)?.is_empty());
    assert_eq!(solve!(x in ..; x * { x } #= 9)?, [[-3], [3]]);
    Ok(())
}

#[test]
fn large_products_are_exact() -> Result<(), Error> {
    let mut store = Store::new();
    let [x, y, z] = store.array(I32);
    store.post(clpfd! { x * y #= z })?;
    store.post(clpfd! { x #= 12, z #= 144 })?;
    assert_eq!(store.value(y), Some(12));

    let all = solve!(x in [1, 55000], y in [1, 55000], z in [1, 55000]; x * y #= z)?;
    assert_eq!(all, [[1, 1, 1], [1, 55000, 55000], [55000, 1, 55000]]);
    assert_eq!(solve!(x in 0..; x * x #= { (1i64 << 62) - (1 << 32) + 1 })?, [[(1 << 31) - 1]]);
    assert_eq!(solve!(x in [MAX_VALUE], y in ..; x + x + x #= 3 * y)?, [[MAX_VALUE; 2]]);
    assert_eq!(solve!(x in [MIN_VALUE], y in ..; y #= x / -1)?, [[MIN_VALUE, MAX_VALUE]]);
    Ok(())
}

#[test]
fn what_needs_more_than_a_value_is_an_overflow() {
    let errors = [
        solve!(x in ..; x #> MAX_VALUE).err(),
        solve!(x in ..; x #< MIN_VALUE).err(),
        solve!(x in 0..; !(x in 0..MAX_VALUE)).err(),
        solve!(x in MAX_VALUE..; x #!= MAX_VALUE).err(),
        solve!(x in [BIG], y in [BIG], z in ..; z #= x * y).err(),
        solve!(x in [BIG], z in ..; z #= x * x).err(),
        solve!(x in [BIG], z in ..; z #= BIG * x).err(),
        solve!(x in [MAX_VALUE], z in ..; z #= x + 1).err(),
        solve!(x in [MAX_VALUE], y in [-1], z in ..; z #= abs(x - y)).err(),
        solve!(x in [62], z in ..; z #= pow(2, x)).err(),
        solve!(x in ..; x / BIG #= BIG).err(),
        // These have a solution, which a temporary cannot reach.
        solve!(x in [BIG], y in [BIG]; x * y #> 0).err(),
        solve!(x in [BIG], y in [BIG]; x * y / x #= y).err(),
    ];
    assert_eq!(errors, [Some(Error::Overflow); 13]);
}

#[test]
fn presolve_does_not_take_an_infinity_for_a_value() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, truth) = (store.var(0..=3), store.var(0..=1));
    store.post(clpfd! { truth #<==> sum(MAX_VALUE * (x #> j) for j in 0..3) in inf..MAX_VALUE })?;
    // Unlike `post`, this leaves the consequences to the search.
    store.narrow(|cx| cx.fix(x, 3).and_then(|()| cx.fix(truth, 0)))?;
    assert_eq!(store.clone().labeling(&[x]).learn().count(), Err(Error::Overflow));
    assert_eq!(store.solve().first(), Err(Error::Overflow));
    Ok(())
}

#[test]
fn what_no_integer_solves_is_no_overflow() -> Result<(), Error> {
    assert!(solve!(x in [BIG], y in [BIG], z in 0..=100; z #= x * y)?.is_empty());
    assert!(solve!(x in [BIG], y in [BIG], z in 0..=100; z + 1 #> x * y)?.is_empty());
    assert!(solve!(x in [BIG], z in ..=0; z #= x * x)?.is_empty());
    assert!(solve!(x in [200], z in 0..=100; z #= pow(3, x))?.is_empty());
    assert!(solve!(x in ..=MAX_VALUE; x #> MAX_VALUE)?.is_empty());
    Ok(())
}

#[test]
fn a_clash_at_the_greatest_value_is_no_overflow() {
    let mut store = Store::new();
    let (c, p) = (store.var([3, MAX_VALUE]), store.var(0..=1));
    let z = store.var(MAX_VALUE..);
    store.post(clpfd! { c #!= z, z #= abs(MIN_VALUE - p) }).unwrap();
    store.narrow(|cx| cx.fix(c, MAX_VALUE).and(cx.fix(p, 0))).unwrap();
    assert_eq!(store.propagate(1000), Err(Error::Inconsistent));
}

#[test]
fn a_reified_clash_at_the_least_value_is_no_overflow() -> Result<(), Error> {
    let mut store = Store::new();
    let (equal, a) = (store.var(0..=1), store.var([MIN_VALUE]));
    let (b, c) = (store.var([1, BIG]), store.var([MIN_VALUE, BIG]));
    store.post(clpfd! { equal #<==> c #= a * max(1, b, c) })?;
    store.narrow(|cx| cx.fix(b, 1).and(cx.fix(c, MIN_VALUE)).and(cx.fix(equal, 0)))?;
    assert_eq!(store.propagate(1000), Err(Error::Inconsistent));
    Ok(())
}

#[test]
fn a_search_goes_on_from_an_overflow_that_is_refuted() -> Result<(), Error> {
    let mut store = Store::new();
    let ([p, q, r], z) = (store.array(0..=1), store.var(MAX_VALUE..));
    // `p = q = 0` pushes `z` beyond the values, and only then does `r` bound it.
    store.on(q, Chain::Val, move |cx| {
        if (cx.value(p), cx.value(q)) == (Some(0), Some(0)) {
            cx.prune(z, MAX_VALUE)?;
        }
        cx.fix(r, 1)
    })?;
    store.on(r, Chain::Val, move |cx| cx.set_max(z, MAX_VALUE))?;
    for learns in [false, true] {
        let search = store.labeling(&[p, q]);
        let all = if learns { search.learn().all() } else { search.all() }?;
        assert_eq!(Vec::from_iter(all.iter().map(|s| [s[p], s[q]])), [[0, 1], [1, 0], [1, 1]]);
    }
    Ok(())
}

/// `MAX_VALUE + 3` is no value, so it is kept in two parts. Both are multiples of 3.
#[test]
fn the_parts_of_a_coefficient_are_merged_once_it_is_divided() -> Result<(), Error> {
    let mut store = Store::new();
    let ([equal, p], y) = (store.array(0..=1), store.var(0..=2));
    store.post(clpfd! { equal #<==> MAX_VALUE * p + 3 * p #= 0 })?;
    store.post(clpfd! { MAX_VALUE * p + 3 * p + 3 * y - MAX_VALUE #!= 6 })?;
    for learns in [false, true] {
        let search = store.labeling(&[equal, p, y]);
        let all = if learns { search.learn().all() } else { search.all() }?;
        let all = Vec::from_iter(all.iter().map(|solution| solution.values(&[equal, p, y])));
        assert_eq!(all, [[0, 1, 0], [0, 1, 2], [1, 0, 0], [1, 0, 1], [1, 0, 2]]);
    }
    Ok(())
}

#[test]
fn unbounded_variables() -> Result<(), Error> {
    assert_eq!(solve!(x in ..; x #> 0), Err(Error::Unbounded));
    assert_eq!(solve!(x in .., y in [0]; x * y #= 0), Err(Error::Unbounded));
    assert_eq!(solve!(x in .., y in ..; x * y #= 3)?, [[-3, -1], [-1, -3], [1, 3], [3, 1]]);
    assert_eq!(solve!(x in 0.., y in 0..; 3 * x + 5 * y #= 11)?, [[2, 1]]);
    assert_eq!(solve!(x in ..; abs(x) #< 1)?, [[0]]);
    Ok(())
}

/// Posts constraints that have no solution, on variables that are very wide and then unbounded.
fn never_solved<C: Constraint>(constraint: impl Fn([Var; 2]) -> C) {
    for bounded in [true, false] {
        let mut store = Store::new();
        let vars = if bounded { store.array(-BIG..=BIG) } else { store.array(0..) };
        let _ = store.post(constraint(vars));
        let outcome = store.labeling(&vars).time_limit(Duration::from_millis(5)).first();
        assert!(matches!(outcome, Ok(None) | Err(Error::Limit | Error::Unbounded)), "{outcome:?}");
    }
}

#[test]
fn creeping_ends() {
    never_solved(|[x, _]| clpfd! { x #> x });
    never_solved(|[x, _]| clpfd! { x #> abs(x) });
    never_solved(|[x, y]| clpfd! { x #< y, y #< x });
    never_solved(|[x, y]| clpfd! { max(x, y) #< x });
    never_solved(|[x, y]| clpfd! { x #= y + 1, y #= x + 1 });
    never_solved(|[z, _]| clpfd! { pow(-1, z) #= 2 });
    assert_eq!(solve!(z in ..; pow(-1, z) #= 2), Ok(vec![]));
    assert_eq!(solve!(x in ..; x #> x), Ok(vec![]));
}

#[test]
fn empty_lists() -> Result<(), Error> {
    let none: [Var; 0] = [];
    assert_eq!(solve!(x in 0..=1; sum([]) #= 0, sum(none) #= x)?, [[0]]);
    assert_eq!(solve!(x in 0..=1; sum(x for _ in none) + count([], x) #= 0)?, [[0], [1]]);
    assert!(solve!(x in 0..=1; element([], x) #= x)?.is_empty());
    assert!(solve!(x in 0..=1; max(none) #>= x || min([]) #< x)?.is_empty());
    Ok(())
}

#[test]
fn an_objective_needs_no_constraint() -> Result<(), Error> {
    let mut store = Store::new();
    let x = store.var(0..=5);
    let best = store.labeling(&[x]).maximize(x)?.unwrap();
    assert_eq!((best.objective, best.proven), (5, true));
    Ok(())
}

fn on_a_small_stack(test: fn() -> Result<(), Error>) -> Result<(), Error> {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap()
}

#[test]
fn a_sum_of_30_000_variables() -> Result<(), Error> {
    on_a_small_stack(|| {
        let mut store = Store::new();
        let xs = store.vars(30_000, 0..=1);
        store.post(clpfd! { sum(xs) #= 29_900, sum(x * x for x in &xs) #> 0 })?;
        let solution = store.labeling(&xs).first()?.unwrap();
        assert_eq!(solution.values(&xs).iter().sum::<i64>(), 29_900);
        Ok(())
    })
}

#[test]
fn a_chain_of_100_000_comparisons() -> Result<(), Error> {
    on_a_small_stack(|| {
        let mut store = Store::new();
        let xs = store.vars(100_001, 0..=1);
        for pair in xs.windows(2) {
            store.post(clpfd! { pair[0] #<= pair[1] })?;
        }
        // From the least value up, each variable takes a level of the search.
        let solution = store.labeling(&xs).first()?.unwrap();
        assert!(xs.iter().all(|&x| solution[x] == 0));
        store.post(clpfd! { xs[0] #= 1 })?;
        assert_eq!(store.value(xs[100_000]), Some(1));
        Ok(())
    })
}
