//! Random models over every kind of constraint, in every form. `FD_ROUNDS=n` runs `n` times as many.

use clpfd::global::*;
use clpfd::prelude::*;
use clpfd::scheduling::{Task, alternative, no_overlap, no_overlap_with_setups, within_capacity};
use fd_checker::Claim;

use super::certified::Files;
use crate::search::from_environment;
use crate::search::models::{Below, build};

indexical! {
    /// `z` is the distance between `x` and `y`, or more.
    apart(X, Y, Z) +:
        Z in min(X) - max(Y)..sup,
        Z in min(Y) - max(X)..sup,
        X in min(Y) - max(Z)..max(Y) + max(Z),
        Y in min(X) - max(Z)..max(X) + max(Z);
}

const KINDS: usize = 42;

struct Pools {
    wide: Vec<Var>,
    small: Vec<Var>,
    truths: Vec<Var>,
}

/// Mostly distinct variables, and now and then one twice.
fn pick(list: &[Var], count: usize, below: Below) -> Vec<Var> {
    let mut all = list.to_vec();
    (0..count)
        .map(|_| {
            if below(24) == 0 { list[below(list.len())] } else { all.swap_remove(below(all.len())) }
        })
        .collect()
}

fn numbers(count: usize, limit: usize, below: Below) -> Vec<i64> {
    (0..count).map(|_| below(limit) as i64).collect()
}

fn constraint(kind: usize, Pools { wide, small, truths }: &Pools, below: Below) -> AnyConstraint {
    let (x, s, t) = (pick(wide, 8, below), pick(small, 8, below), pick(truths, 4, below));
    let (k, sizes) = (below(7) as i64 - 2, Vec::from_iter((0..5).map(|_| 1 + below(4) as i64)));
    let mut task = |i: usize| {
        let task = if below(2) == 0 { Task::new(x[i], sizes[i]) } else { Task::new(x[i], s[i]) };
        if below(3) > 0 { task.optional(t[i]) } else { task }
    };
    let tasks = [0, 1, 2, 3].map(&mut task);
    match kind {
        0 => clpfd! { 3 * x[0] - 2 * x[1] + k * x[2] + s[0] #= 4 }.boxed(),
        1 => clpfd! { x[0] + k #= x[1], x[2] #!= x[3] + k, x[2] #!= x[3], s[0] + s[1] #!= x[4] }
            .boxed(),
        2 => clpfd! { x[0] * (x[1] - 3) #= x[2] * x[2] + k }.boxed(),
        3 => clpfd! { (x[0] - 4) / (s[0] - 2) #= s[1] - 2 }.boxed(),
        4 => clpfd! { (x[0] - 4) % (s[0] - 2) + (3 * x[1]) % 7 #= s[1] }.boxed(),
        5 => clpfd! { (x[0] - 4) div (s[0] - 2) + x[1] mod (s[2] - 3) #= s[1] }.boxed(),
        6 => clpfd! { pow(s[0] - 2, s[1] - 1) #= x[0] - k }.boxed(),
        7 => clpfd! { abs(x[0] - x[1] - k) + abs(x[2] - 4) #= min(x[3], x[4]) + max(s[0], 2) }
            .boxed(),
        8 => clpfd! { (t[0] || x[0] in 2..5) #<==> (x[1] #< x[2] && !t[1]) }.boxed(),
        9 => apart(x[0], x[1], s[0]).boxed(),
        10 => all_different(&s[..4]).boxed(),
        11 => all_different_bounds(&x[..7]).boxed(),
        12 => all_distinct([&s[..3], &x[..3]].concat()).boxed(),
        13 => all_different_except(&s[..6], 1).boxed(),
        14 => count(&s[..6], if below(2) == 0 { s[6].into() } else { clpfd::Scalar::Int(2) }, x[0])
            .boxed(),
        15 => global_cardinality(&s[..5], [0, 1, 2, 3], &x[..4]).boxed(),
        16 => global_cardinality(&s[..6], [1, k], &s[6..]).boxed(),
        17 => nvalue(&s[..5], x[0]).boxed(),
        18 => bin_packing(&s[..5], &sizes, &x[..4]).boxed(),
        19 => sliding_sum(&s[..6], 3, 3, 5 + k).boxed(),
        20 => element(&x[1..6], s[0], x[0]).boxed(),
        21 => element(numbers(7, 9, below), x[0], x[1]).boxed(),
        22 => element_2d([&x[..3], &x[3..6]], s[0], s[1], x[6]).boxed(),
        23 => table(&s[..2], Vec::from_iter((0..9).map(|_| numbers(2, 5, below)))).boxed(),
        24 => table(
            [s[0], s[1], x[0], t[0]],
            Vec::from_iter((0..40).map(|_| [below(5), below(5), below(9), below(2)])),
        )
        .boxed(),
        25 => regular(
            &s[..6],
            0,
            Vec::from_iter((0..12).map(|_| (below(3), below(5), below(3)))),
            [0, 1],
        )
        .boxed(),
        26 => inverse(&s[..4], &s[4..]).boxed(),
        27 => lex_less(&s[..4], &s[4..]).boxed(),
        28 => lex_less_equal([s[0], x[0], s[1]], [x[1], s[2], s[3]]).boxed(),
        29 => value_precedence(&s[..6], [2, 0, 3]).boxed(),
        30 => maximum(&x[..5], s[0]).boxed(),
        31 => minimum(&s[..5], x[0]).boxed(),
        32 => circuit([&s[..4], &x[..2]].concat()).boxed(),
        33 => subcircuit([&s[..4], &x[..2]].concat()).boxed(),
        34 => routes([&s[..3], &x[..2]].concat(), s[7]).boxed(),
        35 => disjunctive(
            &x[..5],
            [
                &sizes[..3].iter().map(|&own| own.into()).collect::<Vec<clpfd::Scalar>>()[..],
                &[s[0].into(), 1.into()],
            ]
            .concat(),
        )
        .boxed(),
        36 => cumulative(&x[..5], &sizes, [s[0], s[1], s[2], t[0], t[1]], s[7]).boxed(),
        37 => if below(2) == 0 {
            no_overlap(tasks)
        } else {
            no_overlap_with_setups(tasks, [(); 4].map(|()| numbers(4, 3, below)))
        }
        .boxed(),
        38 => within_capacity(tasks, [2, 1, 2, 3], s[7]).boxed(),
        39 => alternative(Task::new(x[7], s[7]), &tasks[..3]).boxed(),
        40 => diffn(&x[..4], &s[..4], &sizes[..4], [s[4], s[5], s[6], t[0]]).boxed(),
        _ => domain_sum([3, 1, k], &s[..3], x[0]).boxed(),
    }
}

#[test]
fn each_kind_of_constraint_is_proven_in_each_form() {
    let (first, mut conflicts) = (u64::from(from_environment("FD_SEED", 0)) << 24, 0);
    let count = 12 * KINDS as u64 * u64::from(from_environment("FD_ROUNDS", 1));
    for seed in first..first + count {
        let state = |store: &mut Store, below: Below| {
            let mut var = |least: i64, most: i64| {
                store.var(Vec::from_iter((least..=most).filter(|&own| own == 1 || below(9) > 0)))
            };
            let (wide, small) = (
                (0..9).map(|_| var(-1, 11)).collect(),
                (0..9).map(|own| var(-i64::from(own == 0), 4)).collect(),
            );
            let pools = Pools { wide, small, truths: store.vars(6, 0..=1) };
            for kind in [seed as usize % KINDS, seed as usize % KINDS, below(KINDS)] {
                let (own, truth) = (constraint(kind, &pools, below), pools.truths[below(6)]);
                // A negated global prunes only its last variable, so few models have one.
                let posted = match below(12) {
                    0 => store.post(clpfd! { truth #<==> own }),
                    1..4 => store.post(clpfd! { truth #==> own }),
                    _ => store.post(own),
                };
                posted.or_else(
                    |error| if error == Error::Inconsistent { Ok(()) } else { Err(error) },
                )?;
            }
            let vars = [pools.wide, pools.small, pools.truths].concat();
            let weights = Vec::from_iter(vars.iter().map(|_| [0, 0, 1, -1, 2, -3][below(6)]));
            Ok((term! { sum(weights[i] * vars[i] for i in 0..vars.len()) }, vars))
        };
        let (mut store, cost, _) =
            build(seed, state).expect("only a contradiction keeps a model from being posted");
        println!("seed {seed}");
        let files = Files::default();
        let search = if seed % 3 == 0 { store.solve() } else { store.solve().stress() };
        let best = files.of(search.seed(seed).failure_limit(1000)).minimize(&cost);
        let expected = match best {
            Ok(Some(best)) if best.proven => Claim::Optimum(best.objective),
            Ok(Some(best)) => Claim::Bound { bound: best.bound, objective: Some(best.objective) },
            Ok(None) => Claim::Unsatisfiable,
            Err(error) => {
                assert_eq!(error, Error::Limit);
                continue;
            }
        };
        assert_eq!(files.claim(), expected);
        conflicts += store.stats().failures;
    }
    assert!(conflicts > 5 * count, "the models are too easy: {conflicts} conflicts");
}
