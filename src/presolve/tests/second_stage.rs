//! Each rule of the second stage on problems of the shapes that it is for.

use fd_runtime::{Error, Literal, Var};

use super::{projected, random_store, solutions};
use crate::global::{bin_packing, nvalue};
use crate::parameters::Parameters;
use crate::prelude::*;
use crate::presolve::{Pinned, Wanted, strengthen};
use crate::problem::{Domains, Problem};
use crate::scheduling::{Task, no_overlap};
use crate::support::random::Random;

const RULES: [&str; 11] = [
    "coefficients",
    "probing",
    "subsumption",
    "resolution",
    "cliques",
    "encodings",
    "counts",
    "like_items",
    "workloads",
    "symmetry",
    "transitivity",
];

/// It posts random constraints, and gives some of their variables.
type Shape = fn(&mut Store, &mut Random) -> Result<Vec<Var>, Error>;

fn mixed(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let vars;
    (*store, vars) = random_store(random.below(1 << 30));
    store.status().map(|()| vars)
}

fn rows(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let mut vars = [store.vars(3, -1..=2), store.vars(4, 0..=1)].concat();
    random.shuffle(&mut vars);
    let mut weights = vec![0; vars.len()];
    for _ in 0..2 + random.below(3) {
        if random.chance(0.7) {
            weights.fill_with(|| random.pick(&[-5, -1, -1, 0, 0, 0, 0, 1, 1, 2, 7]));
            weights[2] = weights[1];
        }
        let (sum, k) = (
            term! { sum(w * x for (w, x) in weights.iter().zip(&vars)) },
            random.below(7) as i64 - 2,
        );
        match random.below(3) {
            0 => store.post(clpfd! { sum #= k }),
            1 => store.post(clpfd! { sum #<= k }),
            _ => store.post(clpfd! { sum #>= k - 2 }),
        }?;
    }
    Ok(vars)
}

fn clauses(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let vars = store.vars(8, 0..=1);
    for _ in 0..4 + random.below(14) {
        let [p, q, r, s] = [(); 4].map(|()| Literal::new(random.pick(&vars), random.chance(0.4)));
        match random.below(10) {
            0 => store.post(clpfd! { p #<==> (q || r || s) }),
            1 => store.post(clpfd! { !p || q || r, !p || !q || !r, p || !q || r, p || q || !r }),
            2 => store.post(clpfd! { !p || !q || r, !p || q || s, p || !q || !r, p || q || !s }),
            3 => store.post(clpfd! { p || q, p || r, q || r }),
            4 | 5 => store.post(clpfd! { p || q }),
            _ => store.post(clpfd! { p || q || r }),
        }?;
    }
    Ok(vars)
}

fn encodings(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let (x, bits) = (store.var(-4..=6), store.vars(4, 0..=1));
    let [a, b, c, d] = [(); 4].map(|()| random.below(7) as i64 - 3);
    let (flip, sign) = (random.below(2) as i64, random.pick(&[1, -1]));
    store.post(
        clpfd! { sign * (bits[0] + bits[1] + bits[2] + flip + (1 - 2 * flip) * bits[3]) #= sign },
    )?;
    store.post(clpfd! { sign * x #= a * bits[0] + b * bits[1] + c * bits[3] + d })?;
    Ok([vec![x], bits].concat())
}

/// Constraints that only tell values apart, most of which treat all values alike.
fn colours(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let values = 3 + random.below(2) as i64;
    let (number, xs) = (store.var(0..=4), store.vars(4, 0..values));
    for _ in 0..1 + random.below(3) {
        let ([x, y, z], k) = ([(); 3].map(|()| random.pick(&xs)), random.below(3) as i64);
        match random.below(10) {
            0 => store.post(clpfd! { x #!= y }),
            1 => store.post(clpfd! { x #= y || y #= z || number #>= k }),
            2 => store.post(all_different(&xs[..3])),
            3 => store.post(crate::global::all_different_except([x, y, z], k)),
            4 => store.post(nvalue(&xs, number)),
            5 => store.post(clpfd! { count(xs, 0) #= number, count(xs, 1 + k % 2) #= 1 }),
            6 => store.post(table([x, y], [[0, 1], [1, 0], [2, 2], [k, 3]])),
            7 => store.post(element([1, 3, k, 1], x, number)),
            8 => store.post(global_cardinality(&xs, [0, 2], [1, k])),
            _ => store.post(clpfd! { x #<= k || y #< z }),
        }?;
    }
    Ok([vec![number], xs].concat())
}

fn clusters(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let (worth, xs) = (store.var(-20..=20), store.vars(4, 0..3));
    let weights = [(); 4].map(|()| [(); 4].map(|()| random.below(7) as i64 - 3));
    store.post(clpfd! { worth #= sum(weights[i][j] * (xs[i] #= xs[j]) for i in 0..4 for j in 0..i), xs[0] #!= xs[2] })?;
    Ok([vec![worth], xs].concat())
}

fn bins(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let (most, places, loads) = (store.var(0..=7), store.vars(4, 0..3), store.vars(3, 0..=7));
    let sizes = [(); 4].map(|()| random.pick(&[0, 2, 2, 3, 3]));
    store.post(bin_packing(&places, sizes, &loads))?;
    let like = 2 + random.below(2) as usize;
    store.post(clpfd! { most #= max(loads[..like]) })?;
    Ok([vec![most], places].concat())
}

fn machines(store: &mut Store, random: &mut Random) -> Result<Vec<Var>, Error> {
    let (end, starts, first) = (store.var(0..=5), store.vars(3, 1..=3), store.vars(3, 0..=1));
    let (lengths, gaps) = ([(); 3].map(|()| random.below(3)), [(); 3].map(|()| random.below(3)));
    let tasks = Vec::from_iter((0..3).map(|i| Task::new(starts[i], lengths[i]).optional(first[i])));
    store.post(no_overlap(tasks))?;
    store.post(clpfd! { all_of(first[i] #==> starts[i] + 1 + gaps[i] #<= end for i in 0..3), sum(first) #>= 1 })?;
    Ok([vec![end], first].concat())
}

/// Holds these rules against brute force, and gives the number of problems that they have changed.
fn check(rules: &[&str], shapes: &[Shape]) -> usize {
    let mut parameters =
        Parameters { least_change: 0.0, smallest_clique: 3, ..Parameters::DEFAULT };
    RULES
        .iter()
        .for_each(|rule| parameters.set(&format!("{rule}={}", rules.contains(rule))).unwrap());
    let mut changed = 0;
    for seed in 0..300 {
        let (mut store, mut random) = (Store::new(), Random::new(seed));
        let Ok(vars) = random.pick(shapes)(&mut store, &mut random) else { continue };
        let posted =
            Problem::read(&store, random.pick(&[Domains::Propagated, Domains::Declared])).unwrap();
        let Some(expected) = solutions(&posted) else { continue };
        let pinned = &vars[..1 + random.below(2) as usize];
        let wanted =
            random.pick(&[Wanted::All, Wanted::Any, Wanted::Best(vars[0]), Wanted::Best(vars[0])]);
        let outcome = strengthen(
            posted.clone(),
            (Pinned::These(pinned), wanted),
            u64::MAX,
            &parameters,
            store.context(),
        );
        let found = match outcome {
            Ok(None) => continue,
            Err(Error::Inconsistent) => Vec::new(),
            Err(error) => panic!("seed {seed}: {error}"),
            Ok(Some((problem, postsolve))) => {
                let Some(mut found) = solutions(&problem) else { continue };
                found.iter_mut().for_each(|values| postsolve.apply(values));
                found
            }
        };
        assert!(found.iter().all(|values| posted.check(values).is_ok()), "seed {seed}");
        match wanted {
            Wanted::All => {
                assert_eq!(projected(&found, pinned), projected(&expected, pinned), "seed {seed}")
            }
            Wanted::Any => assert_eq!(found.is_empty(), expected.is_empty(), "seed {seed}"),
            Wanted::Best(x) => {
                assert_eq!(projected(&found, &[x]), projected(&expected, &[x]), "seed {seed}")
            }
        }
        changed += 1;
    }
    changed
}

macro_rules! each_rule {
    ($($rule:ident on $($shape:ident),+;)*) => {$(
        #[test]
        fn $rule() {
            let changed = check(&[stringify!($rule)], &[$(super::$shape),+]);
            assert!(changed >= 10, "only {changed} problems were changed");
        }
    )*};
}

mod keeps_what_is_wanted {
    use super::check;

    each_rule! {
        coefficients on rows, mixed;
        probing on rows, mixed, clauses;
        subsumption on clauses;
        resolution on clauses, mixed;
        cliques on clauses;
        encodings on encodings;
        counts on colours;
        like_items on bins;
        workloads on machines;
        transitivity on clusters;
        symmetry on colours, colours, bins, machines, rows, clauses;
    }
}

#[test]
fn all_rules_together_keep_what_is_wanted() {
    assert!(
        check(&RULES, &[mixed, rows, clauses, encodings, colours, clusters, bins, machines]) > 150
    );
}

#[test]
fn like_colours_leave_each_partition_once() {
    let mut store = Store::new();
    let xs = store.vars(4, 0..4);
    store.post(clpfd! { xs[0] #!= xs[1], xs[1] #!= xs[2] || xs[2] #!= xs[3], xs[3] #!= xs[0] || xs[1] #= xs[3] }).unwrap();
    let posted = Problem::read(&store, Domains::Propagated).unwrap();
    let mut parameters = Parameters { half_reification: false, ..Parameters::DEFAULT };
    RULES
        .iter()
        .for_each(|&rule| parameters.set(&format!("{rule}={}", rule == "symmetry")).unwrap());
    let outcome = strengthen(
        posted.clone(),
        (Pinned::These(&xs), Wanted::Any),
        u64::MAX,
        &parameters,
        store.context(),
    );
    let (problem, postsolve) = outcome.unwrap().unwrap();
    let kept = projected(&solutions(&problem).unwrap(), &xs);
    let mut all = solutions(&posted).unwrap();
    all.iter_mut().for_each(|values| postsolve.crush(values));
    // Of the 15 partitions of four, ten part the first two. Four of those break one of the clauses.
    assert_eq!((kept.len(), &kept), (6, &projected(&all, &xs)));
}
