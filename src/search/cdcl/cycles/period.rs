//! Skips creeping that repeats itself, as loop acceleration does in model checking (Boigelot and
//! Wolper, "Symbolic verification with periodic sets", 1994).
//!
//! Say that a run of the rules lowered each node by at least its *shift*, and that each rule of the
//! run lowers its target by that one's shift when its sources are lowered by theirs. Shifts are
//! whole numbers, so rounding does not change them. The same run can then be made again from the
//! lower bounds, and again without end: there is no solution. The only way out is an option of a
//! maximum that does not fall. The bounds then skip to that option.

use fd_runtime::{Error, Literal};

use super::graph::{BoundRule, Graph, Node, Run, Sum};
use crate::search::cdcl::lemmas::Lemma;

/// The conflict or the bounds at which one of the cycles of a run ends.
pub(super) fn skip(graph: &Graph, run: &Run, steps: u64) -> Result<Option<Lemma>, Error> {
    let Some(shifts) = greatest_shifts(graph, run, steps)? else { return Ok(None) };
    let rules_of = |node: Node| run.rules[node].iter().map(|&number| &graph.rules[number]);
    let sources = |node| rules_of(node).flat_map(BoundRule::sources);
    // The nodes that only follow a cycle are no part of its reason, and propagation will move them.
    let order = graph.postorder(0..shifts.len(), sources);
    let Some(first) = order.into_iter().find(|&node| shifts[node] > 0) else { return Ok(None) };
    let nodes = graph.postorder([first], sources);

    let (mut lemma, mut repeats, mut is_exact) = (Lemma::default(), None::<i128>, true);
    for rule in nodes.iter().flat_map(|&node| rules_of(node)) {
        graph.add_premises(rule, &mut lemma.premises);
        for option in &rule.options {
            let (own, target) = (option.linear_part(&shifts), shifts[rule.target]);
            is_exact &= own.is_some() && own == rule.coefficient.checked_mul(target);
            if shift_through(rule, option, &shifts) < target {
                let most = room(graph, run, rule, option) / target;
                repeats = Some(repeats.map_or(most, |repeats| repeats.min(most)));
            }
        }
    }
    // If every rule passes the shifts on exactly, the run works from higher bounds too. So it needs
    // none of them.
    let is_needed = |&&node: &&Node| !is_exact || shifts[node] == 0;
    lemma.premises.extend(nodes.iter().filter(is_needed).map(|&node| graph.present_bound(node)));
    lemma.conclusions = match repeats {
        None => vec![Literal::FALSE.into()],
        Some(repeats) => {
            let bound =
                |node: Node| run.bounds[node].saturating_sub(repeats.saturating_mul(shifts[node]));
            nodes.iter().map(|&node| graph.at_most(node, bound(node))).collect()
        }
    };
    Ok(Some(lemma))
}

/// By node: the greatest shift that the rules of the run bear out. There is none if that takes over `steps`.
fn greatest_shifts(graph: &Graph, run: &Run, steps: u64) -> Result<Option<Vec<i128>>, Error> {
    let fall = |node: Node| graph.bounds[node] - run.bounds[node];
    let mut shifts = Vec::from_iter((0..run.bounds.len()).map(fall));
    let lower = |number: usize| {
        let (rule, old) = (&graph.rules[number], shifts[graph.rules[number].target]);
        for option in &rule.options {
            let shift = shift_through(rule, option, &shifts);
            let is_way_out = shift == 0 && room(graph, run, rule, option) >= fall(rule.target);
            if !is_way_out {
                shifts[rule.target] = shifts[rule.target].min(shift);
            }
        }
        shifts[rule.target] < old
    };
    let has_ended = graph.iterate(run.rules.iter().flatten().copied().collect(), steps, lower)?;
    Ok(has_ended.then_some(shifts))
}

/// By how much an option's bound falls at least, when its sources fall by their shifts.
fn shift_through(rule: &BoundRule, option: &Sum, shifts: &[i128]) -> i128 {
    option.linear_part(shifts).unwrap_or(i128::MAX) / rule.coefficient
}

/// How far the target of a rule was above one of its options throughout the run. It is negative if
/// it was not.
fn room(graph: &Graph, run: &Run, rule: &BoundRule, option: &Sum) -> i128 {
    rule.bound(option, &graph.bounds)
        .map_or(-1, |bound| run.bounds[rule.target].saturating_sub(bound))
}
