//! Models that `write_model` has written, as `fzn-clpfd` reads them.

use clpfd::global::*;
use clpfd::kernel::{Chain, Context, Failure, Propagator, Status, Watches};
use clpfd::prelude::*;
use clpfd::scheduling::{Task, alternative, no_overlap, no_overlap_with_setups, within_capacity};
use clpfd::search::Choice;

use crate::support::{UNSATISFIABLE, solutions, solve};

indexical! {
    precedes(X, K, Y) +: X in inf..max(Y) - c(K), Y in min(X) + c(K)..sup;
    ratio(X, Y, Z) +: X in {val(Y) /> val(Z), val(Y) mod val(Z)};
    by_rust(X, Y) +: X in -{twice(val(Y))};
}

fn twice(value: i64) -> i64 {
    2 * value
}

/// `x ≠ y²`, by hand.
#[derive(Clone)]
struct NoSquare(Var, Var);

impl Propagator for NoSquare {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.0, self.1], Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        cx.value(self.1)
            .map_or(Ok(()), |root| cx.prune(self.0, root * root))
            .map(|()| Status::Active)
    }
}

const KINDS: u64 = 36;

/// The next number below `limit` of a seeded sequence.
fn draw(state: &mut u64, limit: u64) -> u64 {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state >> 33) % limit
}

fn constraint(kind: u64, [v, w, x, y]: [Var; 4], k: i64) -> AnyConstraint {
    let tasks = [Task::new(v, 2), Task::new(w, x), Task::new(x, 1).optional(y)];
    match kind {
        0 => clpfd! { 2 * v - w #<= k * x }.boxed(),
        1 => clpfd! { v #!= w, v #!= w + k }.boxed(),
        2 => clpfd! { v / w + x % y #= k }.boxed(),
        3 => clpfd! { v div w #= x mod y }.boxed(),
        4 => clpfd! { pow(v, w) #= x * y }.boxed(),
        5 => clpfd! { abs(v - w + k) + abs(x) #> max(y, w) - min(v, x) }.boxed(),
        6 => clpfd! { v in {0, 2} || w in 1..sup && x #= y }.boxed(),
        7 => precedes(v, k, w),
        8 => ratio(v, w, x),
        9 => by_rust(v, w),
        10 => NoSquare(v, w).into_constraint().boxed(),
        11 => all_distinct([v, w, x]).boxed(),
        12 => all_different_except([v, w, x, y], k).boxed(),
        13 => {
            alternative(Task::new(v, w), [Task::new(v, 1).optional(x), Task::new(w, 2).optional(y)])
                .boxed()
        }
        14 => bin_packing([v, w], [1, 2], [x, y]).boxed(),
        15 => circuit([v, w, x, y]).boxed(),
        16 => subcircuit([v, w, x, y]).boxed(),
        17 => routes([v, w, x], y).boxed(),
        18 => count([v, w, v], x, y).boxed(),
        19 => cumulative([v, w, x], [2, 1, 2], [y, x, y], 3).boxed(),
        20 => within_capacity(tasks, [1, 2, 1], 2).boxed(),
        21 => no_overlap(tasks).boxed(),
        22 => no_overlap_with_setups(tasks, [[0, 1, 0], [0, 0, 2], [1, 0, 0]]).boxed(),
        23 => disjunctive([v, w], [x, y]).boxed(),
        24 => diffn([v, w], [x, y], [w, v], [1, 2]).boxed(),
        25 => clpfd! { domain_sum([2, -1], [v, w], x) || element([3, 0, 2], y, x) }.boxed(),
        26 => element([v, w, v], x, y).boxed(),
        27 => element_2d([[v, w], [w, v]], x, y, k).boxed(),
        28 => clpfd! { maximum([v, w, x], y) || minimum([v, w, y], x) }.boxed(),
        29 => global_cardinality([v, w], [0, 2], [x, y]).boxed(),
        30 => inverse([v, w], [x, y]).boxed(),
        31 => clpfd! { lex_less([v, w], [x, y]) #<==> lex_less_equal([w, x], [v, v]) }.boxed(),
        32 => nvalue([v, w, x], y).boxed(),
        33 => regular([v, w, x], 5, [(5, 0, 5), (5, 0, 7), (7, 1, 7), (7, 2, 5)], [7]).boxed(),
        34 => {
            clpfd! { sliding_sum([v, w, x, y], 2, 1, 3) || table([v, w], [[0, 3], [3, 3]]) }.boxed()
        }
        _ => value_precedence([v, w, x, y], [1, 0, 2]).boxed(),
    }
}

/// One constraint of this kind, posted, negated or reified, and sometimes a second of any kind.
fn random_store(kind: u64, form: u64) -> (Store, Vec<Var>) {
    let (mut store, mut state) = (Store::new(), 4 * kind + form);
    let (vars, truth) = (store.array::<4>(-1..=3), store.var(0..=1));
    let own = constraint(kind, vars, draw(&mut state, 3) as i64);
    let _ = match form {
        0 => store.post(own),
        1 => store.post(clpfd! { !own }),
        2 => store.post(clpfd! { truth #<==> own }),
        _ => {
            let other = constraint(
                draw(&mut state, KINDS),
                [(); 4].map(|()| vars[draw(&mut state, 4) as usize]),
                1,
            );
            store.post(clpfd! { truth #==> own, truth || other })
        }
    };
    (store, [&vars[..], &[truth]].concat())
}

#[test]
fn a_written_model_has_the_solutions_and_the_optimum_of_its_store() {
    for (kind, form) in (0..KINDS).flat_map(|kind| (0..4).map(move |form| (kind, form))) {
        let (mut store, vars) = random_store(kind, form);
        let (mut own, mut standard, mut best) = (Vec::new(), Vec::new(), Vec::new());
        let all = store.labeling(&vars).write_model(&mut own).all().unwrap();
        store.labeling(&vars).write_standard_model(&mut standard).count().unwrap();
        let expected = Vec::from_iter(all.iter().map(|solution| solution.values(&vars)));
        assert!(!String::from_utf8_lossy(&standard).contains("clpfd_"));
        for file in [own, standard] {
            let mut found = solutions(&solve("-a", &file));
            found.sort();
            assert_eq!(
                found,
                expected,
                "kind {kind}, form {form}:\n{}",
                String::from_utf8_lossy(&file)
            );
        }
        let objective = term! { sum((3 - 2 * i as i64) * vars[i] for i in 0..5) };
        let search =
            store.solve().assume(clpfd! { vars[0] #!= 1 }).hint(vars[1], 2).write_model(&mut best);
        let (optimum, output) = (search.maximize(objective).unwrap(), solve("", &best));
        match optimum {
            Some(optimum) => assert_eq!(
                solutions(&output)[0].last(),
                Some(&optimum.objective),
                "kind {kind}, form {form}"
            ),
            None => assert_eq!(output, UNSATISFIABLE),
        }
    }
}

#[test]
fn names_wide_domains_choices_and_several_objectives_are_written() {
    let mut store = Store::new();
    let [x, y, z] = [store.var(5..), store.var(0..=100_000), store.var(..=7)];
    [(x, "var"), (y, "q[3]"), (z, "q 3")]
        .into_iter()
        .for_each(|(own, name)| store.set_name(own, name));
    store.post(clpfd! { y in -(3..90_000), x #<= 9, z #>= -x }).unwrap();
    let mut file = Vec::new();
    let search =
        store.labeling(&[x]).then_choose([Choice::between(clpfd! { y #> 3 }, clpfd! { x #> 8 })]);
    let best = search.write_model(&mut file).minimize_in_order([x, y, z]).unwrap().unwrap();
    assert_eq!(best.objectives, [5, 90_001, -5]);
    let output = solve("", file);
    assert!(
        output.starts_with("var_1 = 5;\nq_3 = 90001;\nq_3_3 = -5;\n")
            && output.ends_with("==========\n"),
        "{output}"
    );
}

#[test]
fn closures_are_tabulated_with_the_variables_that_they_narrow() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=2);
    store.on(y, Chain::Val, move |cx| cx.prune(x, cx.min(y))).unwrap();
    let mut file = Vec::new();
    assert_eq!(store.labeling(&[x, y]).write_model(&mut file).count(), Ok(6));
    assert_eq!(solutions(&solve("-a", file)).len(), 6);
}

#[test]
fn what_cannot_be_written_is_an_error_that_says_why() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=999);
    let full = store.solve().write_model(&mut [0; 9][..]).first();
    assert_eq!(
        full.unwrap_err().to_string(),
        "cannot write the model: the writer has no room left"
    );
    let (line, _) = (line!(), store.add(NoSquare(x, y)));
    assert_eq!(
        store.solve().write_model(Vec::new()).first(),
        Err(Error::Opaque { file: file!(), line })
    );
}

/// The first format of `write_model`, which every later release must read. The sample satisfies as
/// many as it can of one constraint of each kind.
#[test]
fn a_model_of_format_1_is_read() {
    let output = solve("", include_str!("../samples/format-1.fzn"));
    assert!(output.ends_with("==========\n"), "{output}");
    assert_eq!(solutions(&output)[0].last(), Some(&18));
}
