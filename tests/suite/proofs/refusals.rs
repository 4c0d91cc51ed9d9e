//! Proofs that must be refused, and the place that each refusal names.

use clpfd::kernel::{Chain, Context, Failure, Propagator, Status, Watches};
use clpfd::prelude::*;
use fd_checker::{Claim, Refusal, check};

use super::certified::Files;
use crate::search::from_environment;
use crate::search::models::{Below, build, distances, shop, tour};

const MODEL: &str = include_str!("samples/format-1.fzn");
const PROOF: &str = include_str!("samples/format-1.proof");

fn verdict(model: &str, proof: &str) -> Result<Claim, Refusal> {
    check(model.as_bytes(), proof.as_bytes())
}

#[test]
fn a_step_that_no_longer_follows_is_named() {
    let changes = [
        (1, "r 1 -1 a -1 b 1", "r 1 -1 a -1 b 2"),
        (4, ": 2 ! 1 1 1 2 1 3", ": 2 ! 1 1 0 2 1 3"),
        (4, ": 2 ! 1 1 1 2", ": 2 ! -1 1 1 2"),
        (5, "? 1 a 0 <= 0 : 1 ! 1 ? 1 1 1 3 : 1 ! 1 ? 1 2", "? 1 a 0 <= 0 : 1 ! 1 ? 1 1 1 3"),
        (6, "-1 cost 0 == 0", "-1 cost 1 == 0"),
        (7, "s 7 1 5 1 6", "d 6\ns 7 1 5 1 6"),
        (8, "-1 s 6 <= 0", "-1 s 7 <= 0"),
        (8, "m 8 -1 0", "m 8 1 0"),
        (9, "1 s=1 -1", "1 t=9 -1"),
        (10, "s 7 1 5 1 6", "s 7 0 5 1 6"),
        (10, "[s <= 4]", "[s <= 3]"),
        (10, "o 7", "o 8"),
        (13, "i 12 1 0 3", "i 12 1 0 1"),
        (13, "n 13 1 0 12", "n 13 -1 0 12"),
        (13, "n 13 1 0 12", "n 13 1 0"),
        (13, "n 13 1 0 12", "n 13 1 0 11"),
        (12, "n 13", "n 12"),
    ];
    for (step, old, new) in changes {
        assert!(PROOF.contains(old), "{old}");
        let refusal = verdict(MODEL, &PROOF.replacen(old, new, 1)).expect_err(new);
        assert_eq!(refusal.step(), Some(step), "{new}: {refusal}");
        assert!(refusal.to_string().starts_with(&format!("step {step}, on line ")));
    }
}

#[test]
fn a_cut_may_have_a_variable_beside_one_of_its_values() {
    let model =
        "var {2, 4}: x; var 0..1: b; constraint int_lin_le([1, 2], [x, b], 5); solve satisfy;";
    let proof = |constant| {
        let rows =
            format!("r 1 -1 x 4 x=4 2 b -1 <= 0\nu 2 -1 x 3 x=4 2 b {constant} <= 0 : 1 ! 1 1");
        format!("clpfd proof 1\n{rows}\nv x=2 b=0\nc SAT\n")
    };

    assert!(verdict(model, &proof(0)).is_ok());
    assert_eq!(verdict(model, &proof(1)).unwrap_err().step(), Some(2));
}

#[test]
fn a_bound_beyond_64_bits_is_not_taken_for_an_infinity() {
    for (sign, huge) in [(1, 1i128 << 70), (-1, 1 << 70), (1, 1 << 125), (-1, 1 << 125)] {
        let (value, twice, less) = (sign * huge, 2 * huge, 1 - huge);
        let definition = format!("e $1 sum {value} x 0\nr 1 {} $1 {huge} x 0 == 0", -sign);
        let cut = format!("u 2 {sign} $1 {twice} $1=0 {less} <= 0 : 1 1");
        let proof =
            format!("clpfd proof 1\n{definition}\n{cut}\ns 3 1 1 1 2\ni 4 0 c:3\nc UNSAT\n");
        let refusal = verdict("var 1..1: x; solve satisfy;", &proof).unwrap_err();
        assert_eq!(refusal.step(), Some(2), "{refusal}");
    }
}

#[test]
fn a_conclusion_needs_its_steps_and_its_solution() {
    let changes = [
        ("i 15 0\n", "", "have not ruled out a solution that is better than 7"),
        ("c OPTIMUM 7", "c UNSAT", "have not ruled out every solution"),
        ("c OPTIMUM 7", "c OPTIMUM 6", "no solution with the value 6"),
        ("c OPTIMUM 7", "c BOUND 8", "better than 8"),
        ("t=5 cost=7", "t=4 cost=6", "the constraint on line 11"),
        ("t=5 cost=7", "t=5", "no value for `cost`"),
        ("c=0", "c=2", "`c=2` is outside"),
        ("e $2 sum 1 s", "e $2 sum 1 $2", "found `$2`"),
        ("c OPTIMUM 7\n", "c OPTIMUM 7\nc UNSAT\n", "nothing may follow"),
        ("clpfd proof 1", "clpfd proof 2", "use a later release"),
    ];
    for (old, new, cause) in changes {
        let refusal = verdict(MODEL, &PROOF.replacen(old, new, 1)).expect_err(new).to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_proof_that_is_cut_short_anywhere_is_refused() {
    for end in 0..PROOF.len() {
        let refusal = verdict(MODEL, &PROOF[..end]).unwrap_err().to_string();
        assert!(
            refusal.contains(if end < 13 { "no proof" } else { "cut short after step" }),
            "{refusal}"
        );
    }
}

#[test]
fn garbage_is_refused() {
    let (digits, brackets) = ("9".repeat(1 << 20), "[".repeat(1 << 20));
    let lines = [
        format!("a 1 [s >= {digits}]"),
        format!("a 1 {brackets}"),
        format!("r 1 {digits} s 0 <= 0"),
        format!("n {digits} 0"),
        format!("a {} [s >= 1]", u64::MAX),
        format!("r 1 {0} s {0} s 0 <= 0", i128::MAX - 1),
        format!("r 1 -1 a -1 b 1 <= 0\ns 2 {0} 1 {0} 1", i128::MAX - 1),
        "\u{0}\u{7}é".to_owned(),
    ];
    for line in lines {
        let refusal = verdict(MODEL, &format!("clpfd proof 1\n{line}\nc UNSAT\n")).unwrap_err();
        assert_eq!(refusal.line(), Some(1 + line.lines().count() as u64));
        assert!(refusal.to_string().len() < 200);
    }
    assert!(check(MODEL.as_bytes(), std::io::BufReader::new(std::io::repeat(b'x'))).is_err());
    assert_eq!(verdict(&format!("constraint int_eq({brackets}"), PROOF).unwrap_err().line(), None);
}

/// Models with their proofs and optima. They have cuts, cores and the orders of tasks.
fn proven(seed: u64) -> (String, String, i64) {
    let state = |store: &mut Store, below: Below| match seed % 3 {
        0 => shop(store, below, (3, 3, 2)),
        1 => tour(store, &distances(below, 7)),
        _ => {
            let vars = store.vars(8, 0..=3);
            (0..4).try_for_each(|_| {
                store.post(clpfd! { sum((1 + below(9)) * x for x in &vars) #>= 50 + below(20) })
            })?;
            Ok((term! { sum((3 + below(9)) * x for x in &vars) }, vars))
        }
    };
    let ((mut store, cost, _), files) = (build(seed, state).unwrap(), Files::default());
    let best = files.of(store.solve().stress().seed(seed)).minimize(&cost).unwrap().unwrap();
    assert_eq!(files.claim(), Claim::Optimum(best.objective));
    (files.model.text(), files.proof.text(), best.objective)
}

#[test]
fn the_proof_of_another_model_is_refused() {
    for seed in 0..6 {
        let refusal = verdict(&proven(seed).0, &proven(seed + 3).1).unwrap_err();
        assert!(refusal.line().is_some(), "{refusal}");
    }
}

/// A changed number may leave a step that still follows. So each proof is also made to claim one more than the
/// optimum, which no change may get past the checker.
#[test]
fn no_changed_number_proves_too_much() {
    let (mut refused, mut tried) = (0, 0);
    for seed in 0..6 * u64::from(from_environment("FD_ROUNDS", 1)) {
        let (model, proof, optimum) = proven(seed);
        let steps = &proof[..proof.rfind("\nv ").unwrap()];
        let greedy = steps.replace(&format!("\no {optimum}\n"), &format!("\no {}\n", optimum + 1));
        let mut dice = seed;
        let below = &mut |limit: usize| {
            dice = dice.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (dice >> 33) as usize % limit
        };
        let mut change = |text: &str| {
            let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
            let place = 1 + below(lines.len() - 1);
            let mut words = Vec::from_iter(lines[place].split(' ').map(str::to_owned));
            let at = (2 + below(words.len())).min(words.len() - 1);
            let (number, end) = words[at].split_at(words[at].trim_end_matches(']').len());
            let number: i128 = number.parse().ok()?;
            words[at] = format!(
                "{}{end}",
                [-number - i128::from(number == 0), number + 1, number - 1, 3 * number + 2]
                    [below(4)]
            );
            lines[place] = words.join(" ");
            Some((lines.join("\n"), place as u64 + 1))
        };
        let changed = Vec::from_iter((0..60).filter_map(|_| change(steps).zip(change(&greedy))));
        for ((honest, line), (greedy, _)) in changed {
            assert!(verdict(&model, &format!("{greedy}\nc BOUND {}\n", optimum + 1)).is_err());
            tried += 1;
            if let Err(refusal) = verdict(&model, &format!("{honest}\nc BOUND {optimum}\n")) {
                assert!(refusal.line() >= Some(line), "{refusal}");
                refused += 1;
            }
        }
    }
    assert!(2 * refused > tried, "only {refused} of {tried} changes were refused");
}

/// `x ≤ y`. If it `is_wrong`, it goes one too far once `x` is 2 or more.
#[derive(Clone)]
struct AtMost {
    x: Var,
    y: Var,
    is_wrong: bool,
}

impl Propagator for AtMost {
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Min);
        watches.add(self.y, Chain::Max);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let least = cx.min(self.x);
        cx.set_min(self.y, least + i64::from(self.is_wrong && least >= 2)).map(|()| Status::Active)
    }
}

/// The store stands for a file, as that of `fzn-clpfd` does, so the propagator itself takes part in the proof.
#[test]
fn a_wrong_propagator_is_found_out() {
    let model = "var 0..10: x; var 0..10: y; constraint int_le(x, y); constraint int_plus(x, y, 10); solve maximize x;";
    for is_wrong in [false, true] {
        let (mut store, mut proof) = (Store::new(), Vec::new());
        let [x, y] = store.array(0..=10);
        store.post(clpfd! { x + y #= 10 }).unwrap();
        store.post(AtMost { x, y, is_wrong }.into_constraint()).unwrap();
        let names = vec![(x, "x".to_owned()), (y, "y".to_owned())];
        let best = store
            .labeling(&[x, y])
            .write_proof_about(names, &mut proof)
            .maximize(x)
            .unwrap()
            .unwrap();
        assert_eq!((best.objective, best.proven), (5 - i64::from(is_wrong), true));
        match check(model.as_bytes(), &proof[..]) {
            Ok(claim) => assert_eq!((claim, is_wrong), (Claim::Optimum(5), false)),
            Err(refusal) => assert!(is_wrong && refusal.step().is_some(), "{refusal}"),
        }
    }
}
