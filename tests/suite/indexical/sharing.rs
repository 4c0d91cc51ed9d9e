//! Folds within a loop, whose list the turns of the loop share.

use std::cell::Cell;

use clpfd::prelude::*;
use clpfd::testing::check;

indexical! {
    total(Xs: [Var], T) +:
        T in sum(min(X) for X in Xs)..sum(max(X) for X in Xs),
        for i in 0..Xs.len() {
            Xs[i] in min(T) - sum(max(Xs[j]) for j in 0..Xs.len() if j != i)
                ..max(T) - sum(min(Xs[j]) for j in 0..Xs.len() if i != j)
        };

    total_by_halves(Xs: [Var], T) +:
        for i in 0..Xs.len() {
            Xs[i] in min(T) - sum(max(X) for X in &Xs[..i]) - sum(max(X) for X in &Xs[i + 1..])
                ..max(T) - sum(min(X) for X in &Xs[..i]) - sum(min(X) for X in &Xs[i + 1..])
        };

    /// The weights must be positive.
    knapsack(Ws: [i64], Xs: [Var], T) +:
        for (i, X) in Xs.iter().enumerate() {
            X in inf..(max(T) - sum(min(Y) * c(Ws[j]) for (j, Y) in Xs.iter().enumerate() if j != i))
                /< c(Ws[i])
        };

    rising(Xs: [Var]) +:
        for i in 0..Xs.len() {
            Xs[i] in max(min(Xs[j]) for j in 0..i) + 1..min(max(Xs[j]) for j in i + 1..Xs.len()) - 1
        };

    running(Xs: [Var], Ys: [Var]) +:
        for i in 0..Xs.len() {
            Ys[i] in sum(min(X) for X in &Xs[..=i])..sum(max(X) for X in &Xs[..=i])
        };

    others(Xs: [Var], Ys: [Var]) +:
        for i in 0..Xs.len() { Ys[i] in {sum(val(Xs[j]) for j in 0..Xs.len() if j != i)} };
}

/// A list of this length, in which the values come in no regular order.
fn repeated<T: Copy>(values: &[T], length: usize) -> Vec<T> {
    (0..length).map(|place| values[place * place % 7 % values.len()]).collect()
}

#[test]
fn they_agree_with_brute_force() {
    let four = || vec![-1..=2; 4];
    let is_sum = |v: &[i64]| v[0] + v[1] + v[2] == v[3];
    check(four(), |x| total(&x[..3], x[3]), is_sum).bounds_consistent().explained().assert();
    let fits = |v: &[i64]| 2 * v[0] + 3 * v[1] + v[2] <= v[3];
    check(four(), |x| knapsack([2, 3, 1], &x[..3], x[3]), fits).widened(..).explained().assert();
    let rises = |v: &[i64]| v.is_sorted_by(|a, b| a < b);
    check(vec![0..=4; 4], |x| rising(x), rises).bounds_consistent().explained().assert();
    let runs = |v: &[i64]| v[2] == v[0] && v[3] == v[0] + v[1];
    check(four(), |x| running(&x[..2], &x[2..]), runs).explained().assert();
    let swaps = |v: &[i64]| v[2] == v[1] && v[3] == v[0];
    check(four(), |x| others(&x[..2], &x[2..]), swaps).explained().assert();
}

#[test]
fn the_other_clauses_share_their_folds_too() {
    indexical! {
        at_most(Xs: [Var], T) +: T in sum(min(X) for X in Xs)..sup;
        at_most(Xs: [Var], T) -: for i in 0..Xs.len() {
            Xs[i] in min(T) + 1 - sum(max(Xs[j]) for j in 0..Xs.len() if j != i)..sup
        };
    }
    check(vec![-1..=2; 4], |x| at_most(&x[..3], x[3]), |v| v[0] + v[1] + v[2] <= v[3])
        .explained()
        .assert();
}

/// Checks `y[i] <= sum(..)` over the places `j` of `x` for which `$keeps` holds.
macro_rules! selects {
    ($($name:ident: |$x:ident, $i:ident, $j:ident| { $($fold:tt)* } => $keeps:expr;)*) => {$(
        #[test]
        fn $name() {
            let constraint = |$x: &[Var], y: &[Var]| {
                indexical! { for $i in 0..$x.len() { y[$i] in inf..sum($($fold)*) } }
            };
            let holds = |x: &[i64], y: &[i64]| {
                let sum = |$i: usize| (0..x.len()).filter(|&$j| $keeps).map(|j| x[j]).sum();
                (0..x.len()).all(|i| y[i] <= sum(i))
            };
            check([-1..=1, 0..=2, -1..=0, -2..=1], |x| constraint(&x[..3], &[x[3], x[0], x[3]]), |v| {
                holds(&v[..3], &[v[3], v[0], v[3]])
            })
            .rounds(20)
            .explained()
            .assert();
            assert_shared(|x, y| constraint(x, y).boxed());
        }
    )*};
}

selects! {
    all: |x, i, j| { max(z) for z in x } => i + j < 99;
    all_but_one: |x, i, j| { max(x[j]) for j in 0..x.len() if i != j } => j != i;
    all_but_the_next: |x, i, j| { max(x[j]) for j in 0..x.len() if j != (i + 1) } => j != i + 1;
    with_another_filter: |x, i, j| { max(x[j]) for j in 0..x.len() if (j != i) && j != 1 } => j != i && j != 1;
    less: |x, i, j| { max(z) for (j, z) in x.iter().enumerate() if j < i } => j < i;
    at_most: |x, i, j| { max(x[j]) for j in 1..x.len() if i >= j } => 1 <= j && j <= i;
    greater: |x, i, j| { max(x[j]) for j in 0..x.len() if i < j } => j > i;
    at_least: |x, i, j| { max(x[j]) for j in (0..x.len()).step_by(2) if j >= i } => j >= i && j % 2 == 0;
    up_to: |x, i, j| { max(x[j]) for j in 0..=i } => j <= i;
    from: |x, i, j| { max(x[j]) for j in i + 1..x.len() } => j > i;
    start_of_a_slice: |x, i, j| { max(z) for z in x[..i].iter() } => j < i;
    end_of_a_slice: |x, i, j| { max(z) for z in &x[i + 1..] } => j > i;
    taken: |x, i, j| { max(z) for z in x.iter().take(i) } => j < i;
    skipped: |x, i, j| { max(z) for z in x.iter().skip(i) } => j >= i;
    shadowed: |x, i, j| { max(x[i]) for i in 0..i } => j < i;
}

/// The effort of posting a constraint on two lists, and of then fixing one variable.
fn effort(length: usize, constraint: impl Fn(&[Var], &[Var]) -> AnyConstraint) -> u64 {
    let mut store = Store::new();
    let (xs, ys) = (store.vars(length, 0..=9999), store.vars(length, 0..=9999));
    store.post(constraint(&xs, &ys)).unwrap();
    store.tell(xs[length / 2], [3000]).unwrap();
    store.effort()
}

#[track_caller]
fn assert_shared(constraint: impl Fn(&[Var], &[Var]) -> AnyConstraint) {
    let (short, long) = (effort(100, &constraint), effort(1600, &constraint));
    assert!(long <= 40 * short, "16 times the list took the effort from {short} to {long}");
}

#[test]
fn effort_grows_as_the_list() {
    assert_shared(|xs, ys| total(xs, ys[0]));
    assert_shared(|xs, ys| knapsack(vec![3; xs.len()], xs, ys[0]));
    assert_shared(|xs, _| rising(xs));
    assert_shared(|xs, ys| running(xs, ys));
    assert_shared(|xs, ys| others(xs, ys));
}

#[test]
fn a_reified_loop_reads_each_item_a_few_times() -> Result<(), Error> {
    thread_local!(static CALLS: Cell<usize> = const { Cell::new(0) });
    fn counted(value: i64) -> i64 {
        CALLS.set(CALLS.get() + 1);
        value
    }
    let mut store = Store::new();
    let (xs, b) = (store.vars(500, 0..=9), store.var(0..=1));
    let rules = indexical! {
        for i in 0..500 { xs[i] in inf..sum(max(xs[j]) - counted(c(j % 9)) for j in 0..500 if j != i) }
    };
    store.post(clpfd! { b #<==> rules })?;
    store.tell(b, [1])?;
    assert!(CALLS.get() < 20 * 500, "{} calls", CALLS.get());
    Ok(())
}

#[test]
fn a_change_to_one_turn_of_a_long_loop_costs_as_the_list() -> Result<(), Error> {
    let mut store = Store::new();
    let (xs, ys, zs) = (store.vars(2000, 0..=99), store.vars(2000, 0..=99), store.vars(3, 1..=9));
    store.post(indexical! {
        for (x, y) in xs.iter().zip(&ys) { x in min(y) + sum(min(z) for z in &zs)..sup }
    })?;
    let before = store.effort();
    store.tell(ys[1234], [50])?;
    assert_eq!(store.domain(xs[1234]).to_string(), "53..99");
    assert!(store.effort() - before < 50);
    Ok(())
}

#[test]
fn a_turn_waits_only_for_the_values_that_it_selects() -> Result<(), Error> {
    let mut store = Store::new();
    let (xs, ys) = (store.vars(3, 1..=3), store.vars(3, 0..=9));
    store.post(others(&xs, &ys))?;
    store.tell(xs[0], [1])?;
    store.tell(xs[2], [3])?;
    assert_eq!(
        Vec::from_iter(ys.iter().map(|&y| store.domain(y).to_string())),
        ["0..9", "4", "0..9"]
    );
    Ok(())
}

#[test]
fn an_item_that_no_turn_selects_is_not_evaluated() -> Result<(), Error> {
    let mut store = Store::new();
    let (x, none) = (store.vars(3, 0..=9), Vec::<Var>::new());
    store.post(indexical! {
        for i in 0..3 { x[i] in inf..9 + sum(max(x[j + 1]) for j in 0..3 if j < i) },
        for i in 0..1 { x[i] in inf..9 + sum(max(x[j - 1]) for j in 0..3 if j != i) },
        for y in &none { y in inf..sum(max(none[j]) for j in 0..3) },
    })
}

#[test]
fn code_that_may_have_effects_runs_in_each_turn() -> Result<(), Error> {
    let (mut store, mut count) = (Store::new(), 0);
    let x = store.vars(3, 0..=99);
    let mut next = || {
        count += 1;
        count
    };
    store.post(indexical! { for i in 0..3 { x[i] in {sum(c(next()) for _ in 0..2)} } })?;
    assert_eq!(Vec::from_iter(x.iter().map(|&x| store.value(x))), [3, 7, 11].map(Some));
    Ok(())
}

#[test]
fn a_filter_may_compare_values_that_have_no_order() {
    let names = [0.5, f64::NAN, 0.5];
    let constraint = |x: &[Var]| {
        indexical! {
            for (a, y) in names.iter().zip(x) {
                y in inf..sum(max(z) for (b, z) in names.iter().zip(x) if a != b)
            }
        }
    };
    let holds = |v: &[i64]| v[0].max(v[2]) <= v[1] && v[0] + v[2] >= 0;
    check(vec![-1..=1; 3], constraint, holds).assert();
}

/// All the solutions of a store, by `solve()`.
fn solved(mut store: Store, vars: &[Var]) -> Vec<Vec<i64>> {
    let mut solutions = Vec::new();
    while let Some(solution) = store.solve().first().unwrap() {
        let values = Vec::from_iter(vars.iter().map(|&x| solution[x]));
        let excluded = store.post(clpfd! { any_of(vars[k] #!= values[k] for k in 0..vars.len()) });
        solutions.push(values);
        if excluded.is_err() {
            break;
        }
    }
    solutions.sort();
    solutions
}

type OverLists<'a> = &'a dyn Fn(&[Var], &[Var]) -> AnyConstraint;

/// Asserts that two constraints over lists of 20 prune alike and have the same solutions, posted and reified.
#[track_caller]
fn assert_alike(shared: OverLists, unshared: OverLists) {
    let mut store = Store::new();
    let mut vars = store.vars(10, 0..=1);
    vars.extend([store.var(-1..=1), store.var(2..=3), store.var(0..=1)]);
    // These leave few enough solutions to list, and do not shorten the sums.
    store.post(clpfd! { all_of(vars[i + 3] + vars[i + 6] #= vars[i] for i in 0..3) }).unwrap();
    let xs = [&vars[..11], &repeated(&vars[..3], 9)].concat();
    let (ys, b) = (repeated(&vars[10..12], 20), vars[12]);
    let counts = [false, true].map(|is_reified| {
        let [(ours, domains), (mut theirs, expected)] = [shared, unshared].map(|constraint| {
            let (mut store, constraint) = (store.clone(), constraint(&xs, &ys));
            match is_reified {
                true => store.post(clpfd! { b #<==> constraint }).unwrap(),
                false => store.post(clpfd! { b #= 1, constraint }).unwrap(),
            }
            let domains = Vec::from_iter(vars.iter().map(|&x| store.domain(x)));
            (store, domains)
        });
        assert_eq!(domains, expected);
        let values = |solution: Solution| Vec::from_iter(vars.iter().map(|&x| solution[x]));
        let expected =
            Vec::from_iter(theirs.labeling(&vars).all().unwrap().into_iter().map(values));
        let labeled = ours.clone().labeling(&vars).all().unwrap();
        assert_eq!(Vec::from_iter(labeled.into_iter().map(values)), expected);
        assert_eq!(solved(ours, &vars), expected);
        expected.len()
    });
    assert!(0 < counts[0] && counts[0] < counts[1], "{counts:?}");
}

/// Compares loops with their twins, which state each turn by itself and so share nothing.
macro_rules! twins {
    ($($name:ident: |$x:ident, $y:ident, $i:ident| { $($rule:tt)* })*) => {$(
        #[test]
        fn $name() {
            assert_alike(&|$x, $y| indexical! { for $i in 0..20 { $($rule)* } }.boxed(), &|$x, $y| {
                let turns = Vec::from_iter((0..20).map(|$i: usize| indexical! { $($rule)* }.boxed()));
                clpfd! { all_of(turn for turn in turns) }.boxed()
            });
        }
    )*};
}

twins! {
    a_long_sum_that_is_one_equation: |x, y, i| {
        x[i] in 2 * min(y[1]) - sum(max(x[j]) for j in 0..20 if j != i)
            ..2 * max(y[1]) - sum(min(x[j]) for j in 0..20 if j != i)
    }
    a_long_sum_in_two_parts: |x, y, i| {
        x[i] in inf..2 * max(y[1]) - sum(min(x[j]) for j in 0..i) - sum(min(x[j]) for j in i + 1..20)
    }
    a_long_sum_that_differs_by_turn: |x, y, i| {
        y[i] in inf..sum(max(x[j]) * c(j % 3) for j in 0..20 if j != i) - 5
    }
    a_long_sum_within_a_product: |x, y, i| {
        y[i] in inf..max(y[1]) * sum(max(x[j]) for j in 0..20 if j != i) - 9
    }
    a_long_sum_as_a_divisor: |x, y, i| { y[i] in inf..12 /< sum(val(z) for z in x) }
    a_long_sum_in_a_union: |x, y, i| { y[i] in {3} | inf..sum(max(z) for z in x) - 6 }
    a_long_sum_that_may_be_undefined: |x, y, i| {
        y[i] in inf..sum(3 /< (val(x[j]) + c(j != 4)) for j in 0..20 if j != i) - 40
    }
    long_prefixes_and_suffixes: |x, y, i| {
        y[i] in sum(min(x[j]) for j in 0..i) - 9..sum(max(x[j]) /< 2 + max(x[j]) for j in i..20) + 2
    }
    long_extrema: |x, y, i| {
        y[i] in max(min(x[j]) - c(j % 2) for j in 0..20 if j != i)..min(max(x[j]) + 2 for j in 0..i)
    }
}

#[test]
fn a_long_sum_is_solved_as_one_equation() -> Result<(), Error> {
    let model = |constraint: &dyn Fn(&[Var], Var) -> AnyConstraint| {
        let mut store = Store::new();
        let (xs, t) = (store.vars(3000, 0..=9), store.var(9000..=9001));
        store.post(constraint(&xs, t))?;
        let mut text = Vec::new();
        let solution = store.solve().write_model(&mut text).first()?.expect("there is a solution");
        assert_eq!(xs.iter().map(|&x| solution[x]).sum::<i64>(), solution[t]);
        let text = String::from_utf8(text).expect("FlatZinc is text");
        let count = |word| text.lines().filter(|line| line.starts_with(word)).count();
        Ok::<_, Error>((count("var"), count("constraint")))
    };
    let equation = model(&|xs, t| clpfd! { sum(xs) #= t }.boxed())?;
    assert_eq!(model(&|xs, t| total(xs, t))?, equation);
    assert_eq!(model(&|xs, t| total_by_halves(xs, t))?, equation);
    Ok(())
}

#[test]
fn the_model_of_prefixes_grows_as_the_list() -> Result<(), Error> {
    let size = |length: usize| {
        let mut store = Store::new();
        let (xs, ys) = (store.vars(length, 0..=999), store.vars(length, 0..=999_999));
        store.post(running(&xs, &ys))?;
        store.post(rising(&xs))?;
        let mut text = Vec::new();
        store.solve().write_model(&mut text).first()?.expect("there is a solution");
        Ok::<_, Error>(text.len())
    };
    assert!(size(400)? < 6 * size(100)?);
    Ok(())
}

#[test]
fn a_long_sum_may_lie_beyond_the_values() -> Result<(), Error> {
    const LARGE: i64 = 1 << 61;
    let mut store = Store::new();
    let (xs, ys) = (store.vars(30, LARGE..=LARGE + 1), store.vars(30, 0..=1));
    store.post(indexical! {
        for i in 0..30 {
            ys[i] in {sum(val(xs[j]) for j in 0..30 if j != i) - 29 * c(LARGE)},
            ys[i] in sum(min(xs[j]) for j in 0..i) - c(i) * c(LARGE)..sup,
        },
        xs[7] in {c(LARGE + 1)},
    })?;
    let solution = store.solve().first()?.expect("there is a solution");
    assert!((0..30).all(|i| solution[ys[i]] == i64::from(i != 7)));
    Ok(())
}
