//! Listing all the solutions by a search that learns. That also covers the decompositions which only
//! such a search posts.

use super::oracle::Finding;
use super::replay::Replay;
use super::trial::{Step, Trial};
use super::under_test::UnderTest;
use super::{CounterExample, Flaw};
use crate::search::{Labeling, Order, Select, Solution, Summary};
use crate::support::sort::Sort;

/// With more solutions than this, listing them would take most of a check's time.
const MAX_SOLUTIONS: usize = 1 << 12;

/// `solutions` are those of the trial's setup, ascending.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn check_learning(
    tested: &UnderTest,
    trial: &Trial,
    solutions: &[Vec<i64>],
    seed: u64,
) -> Result<(), CounterExample> {
    let (replay, mut store) = Replay::start(tested, trial);
    if solutions.len() > MAX_SOLUTIONS || replay.take(Step::Post, &mut store).is_err() {
        return Ok(());
    }
    let mut summary = Summary::default();
    let search =
        Labeling::new(&mut store, &[], &mut summary).then(&replay.vars).select(Select::Random);
    // An error is for the other trials to judge.
    let Ok(found) = search.order(Order::Random).seed(seed).learn().stress().all() else {
        return Ok(());
    };
    let row = |solution| {
        Vec::from_iter(replay.vars.iter().map(|&x| Solution::get(solution, x).unwrap_or(0)))
    };
    let mut found = Vec::from_iter(found.iter().map(row));
    found.stable_sort();
    let stranger = |of: &[Vec<i64>], other: &[Vec<i64>]| {
        of.iter().find(|row| other.binary_search(row).is_err()).map(|row| trial.setup.describe(row))
    };
    let (flaw, text) = match (stranger(solutions, &found), stranger(&found, solutions)) {
        (Some(lost), _) => (Flaw::WrongReason, format!("a search that learns loses {lost}")),
        (_, Some(wrong)) => (Flaw::FalseSolution, format!("a search that learns accepts {wrong}")),
        _ if found.len() > solutions.len() => {
            (Flaw::FalseSolution, "a search that learns repeats a solution".to_owned())
        }
        _ => return Ok(()),
    };
    Err(CounterExample::new(tested, trial, Finding { flaw, text, steps: 1 }))
}
