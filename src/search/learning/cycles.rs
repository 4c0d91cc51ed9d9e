//! Ends propagation that creeps round a cycle of differences, in time that does not depend on the
//! width of the domains.
//!
//! A *node* is a multiple of a variable whose upper bound has been falling. A *rule* says that a node
//! is at most another plus a constant, or for a maximum, at most one of several such. The rules are
//! applied for a while, and each node keeps the last that lowered it. As in Bellman and Ford's
//! algorithm, every cycle of those rules is negative. In a solution each rule holds by one of its
//! options. Following those from a node cannot go round a cycle, so it ends at a node without a rule, and the first is at
//! most its longest path to such a one. If it has no such path, that is a conflict.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use fd_runtime::__private::{Atom, Relaxation, Row, div_floor, to_bound};
use fd_runtime::range::Interval;
use fd_runtime::{Context, INF, Literal, SUP, Var};
use smallvec::SmallVec;

use super::lemmas::Lemma;
use crate::support::gcd::gcd;

/// A row with more falling terms than this gives no rules.
const MOST_TERMS: usize = 6;

/// A coefficient and its variable.
type Term = (i64, Var);

/// The value of a node that has no path out of the cycles.
const NO_PATH: i128 = i128::MIN;

/// At most `source + weight`, or with no source, at most `weight`.
#[derive(Clone, Copy)]
struct Edge {
    source: Option<usize>,
    weight: i128,
}

struct Rule {
    target: usize,
    options: SmallVec<[Edge; 1]>,
    /// Its part of [`Graph::premises`].
    premises: Range<usize>,
}

impl Rule {
    fn apply(&self, values: &[i128]) -> i128 {
        let of = |edge: &Edge| match edge.source.map_or(0, |source| values[source]) {
            NO_PATH => NO_PATH,
            value => value + edge.weight,
        };
        self.options.iter().map(of).max().unwrap_or(NO_PATH)
    }
}

struct Graph<'g> {
    cx: &'g Context,
    /// By variable: its bounds a while ago.
    earlier: &'g [Interval],
    nodes: Vec<Term>,
    numbers: HashMap<Term, usize>,
    rules: Vec<Rule>,
    premises: Vec<Atom>,
}

/// The atom that a term is at most `limit`.
fn at_most((coefficient, x): Term, limit: i128) -> Atom {
    let bound = to_bound(div_floor(limit, coefficient.abs().into()));
    if coefficient > 0 { Atom::at_most(x, bound) } else { Atom::at_least(x, -bound) }
}

fn negated((coefficient, x): Term) -> Term {
    (-coefficient, x)
}

impl Graph<'_> {
    fn upper(&self, (coefficient, x): Term) -> Option<i128> {
        let bound = if coefficient > 0 { self.cx.max(x) } else { self.cx.min(x) };
        // Sums of many terms must fit 128 bits.
        Some(i128::from(coefficient) * i128::from(bound))
            .filter(|product| bound != INF && bound != SUP && product.abs() < 1 << 90)
    }

    fn is_falling(&self, term @ (coefficient, x): Term) -> bool {
        let (min, max) = self.earlier[x.index()];
        let has_fallen = if coefficient > 0 { self.cx.max(x) < max } else { self.cx.min(x) > min };
        has_fallen && !self.cx.is_fixed(x) && self.upper(term).is_some()
    }

    fn node(&mut self, term: Term) -> usize {
        *self.numbers.entry(term).or_insert_with(|| {
            self.nodes.push(term);
            self.nodes.len() - 1
        })
    }

    /// What `terms + constant ≤ 0` says of the term at `target`, divided by `divisor`, through the one
    /// at `source`. The others are taken at their bounds, which become premises.
    fn edge(
        &mut self,
        (terms, constant): (&[Term], i128),
        target: usize,
        source: Option<usize>,
        divisor: i64,
    ) -> Option<Edge> {
        let mut weight = -constant;
        for (_, &term) in
            terms.iter().enumerate().filter(|(place, _)| *place != target && Some(*place) != source)
        {
            let most = self.upper(negated(term))?;
            self.premises.push(at_most(negated(term), most));
            weight += most;
        }
        let source = source.map(|place| self.node((-terms[place].0 / divisor, terms[place].1)));
        Some(Edge { source, weight: div_floor(weight, divisor.into()) })
    }

    fn add_row(&mut self, row: &Row, sign: i64) {
        let terms = SmallVec::<[Term; 4]>::from_iter(row.terms.iter().map(|&(c, x)| (sign * c, x)));
        let places = |is_wanted: &dyn Fn(Term) -> bool| -> SmallVec<[usize; 4]> {
            (0..terms.len()).filter(|&place| is_wanted(terms[place])).collect()
        };
        let (targets, sources) =
            (places(&|term| self.is_falling(term)), places(&|term| self.is_falling(negated(term))));
        for &target in targets.iter().take(MOST_TERMS) {
            for &source in sources.iter().take(MOST_TERMS).filter(|&&source| source != target) {
                let (start, divisor) = (self.premises.len(), gcd(terms[target].0, terms[source].0));
                self.premises.push(row.condition.into());
                let form = (&terms[..], i128::from(sign * row.constant));
                if let Some(edge) = self.edge(form, target, Some(source), divisor) {
                    let target = self.node((terms[target].0 / divisor, terms[target].1));
                    self.rules.push(Rule {
                        target,
                        options: [edge].into(),
                        premises: start..self.premises.len(),
                    });
                }
            }
        }
    }

    fn add_disjunction(&mut self, rows: &[Row]) -> Option<()> {
        let first = rows
            .first()
            .filter(|row| self.cx.is_true(row.condition) && self.is_falling(row.terms[0]))?;
        let start = self.premises.len();
        self.premises.push(first.condition.into());
        let option = |row: &Row| {
            let source =
                (1..row.terms.len()).find(|&place| self.is_falling(negated(row.terms[place])));
            self.edge((&row.terms, row.constant.into()), 0, source, 1)
        };
        let options = rows.iter().map(option).collect::<Option<_>>()?;
        let target = self.node(first.terms[0]);
        self.rules.push(Rule { target, options, premises: start..self.premises.len() });
        Some(())
    }

    /// By node: which of the `rules` read it.
    fn readers(&self, rules: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut readers = vec![Vec::new(); self.nodes.len()];
        for rule in rules {
            self.rules[rule]
                .options
                .iter()
                .filter_map(|edge| edge.source)
                .for_each(|source| readers[source].push(rule));
        }
        readers
    }

    /// Applies the `rules` until they change nothing or `steps` are spent, and says which came first.
    /// `takes` says whether a rule's result replaces the value of its target.
    fn iterate(
        &self,
        rules: Vec<usize>,
        values: &mut [i128],
        mut steps: u64,
        mut takes: impl FnMut(usize, i128, i128) -> bool,
    ) -> bool {
        let (readers, mut is_queued) =
            (self.readers(rules.iter().copied()), vec![true; self.rules.len()]);
        let mut queue = VecDeque::from(rules);
        while let Some(number) = queue.pop_front() {
            let rule = &self.rules[number];
            let Some(left) = steps.checked_sub(rule.options.len() as u64) else { return false };
            (steps, is_queued[number]) = (left, false);
            let value = rule.apply(values);
            if takes(number, value, values[rule.target]) {
                values[rule.target] = value;
                queue.extend(
                    readers[rule.target]
                        .iter()
                        .filter(|&&reader| !std::mem::replace(&mut is_queued[reader], true)),
                );
            }
        }
        true
    }

    /// The premises of the rules and bounds that the values of `roots` rest on.
    fn premises_of(
        &self,
        mut open: Vec<usize>,
        chosen: &[Option<usize>],
        bounds: &[i128],
    ) -> Vec<Atom> {
        let (mut premises, mut is_seen) = (Vec::new(), vec![false; self.nodes.len()]);
        while let Some(node) = open.pop() {
            match chosen[node].map(|rule| &self.rules[rule]) {
                _ if std::mem::replace(&mut is_seen[node], true) => {}
                Some(rule) => {
                    premises.extend(&self.premises[rule.premises.clone()]);
                    open.extend(rule.options.iter().filter_map(|edge| edge.source));
                }
                None => premises.push(at_most(self.nodes[node], bounds[node])),
            }
        }
        premises
    }
}

/// The bounds at which the creeping since the `earlier` ones would end, or that it ends in a conflict.
/// It gives up after about `steps`.
pub(super) fn accelerate(
    cx: &Context,
    relaxation: &Relaxation,
    earlier: &[Interval],
    steps: u64,
) -> Option<Lemma> {
    let (nodes, numbers, rules, premises) = Default::default();
    let mut graph = Graph { cx, earlier, nodes, numbers, rules, premises };
    for row in relaxation.rows.iter().filter(|row| cx.is_true(row.condition)) {
        graph.add_row(row, 1);
        if row.is_equality {
            graph.add_row(row, -1);
        }
    }
    relaxation.disjunctions.iter().for_each(|rows| _ = graph.add_disjunction(rows));
    let bounds = graph.nodes.iter().map(|&node| graph.upper(node)).collect::<Option<Vec<_>>>()?;
    let mut chosen = vec![None; bounds.len()];
    let lowers = |rule: usize, value, old| {
        if value < old {
            chosen[graph.rules[rule].target] = Some(rule);
        }
        value < old
    };
    graph.iterate((0..graph.rules.len()).collect(), &mut bounds.clone(), steps, lowers);
    let mut values = Vec::from_iter(
        bounds.iter().zip(&chosen).map(|(&bound, rule)| rule.map_or(bound, |_| NO_PATH)),
    );
    if !graph.iterate(
        chosen.iter().flatten().copied().collect(),
        &mut values,
        steps,
        |_, value, old| value > old,
    ) {
        return None;
    }
    let is_empty = |&node: &usize| {
        let least = graph.upper(negated(graph.nodes[node])).map(|most| -most);
        values[node] == NO_PATH || least.is_some_and(|least| values[node] < least)
    };
    let Some(mut node) = (0..values.len()).filter(is_empty).min_by_key(|&node| values[node]) else {
        let lowered = Vec::from_iter((0..values.len()).filter(|&node| values[node] < bounds[node]));
        let conclusions = lowered.iter().map(|&node| at_most(graph.nodes[node], values[node]));
        let conclusions =
            Vec::from_iter(conclusions.filter(|atom| INF < atom.value && atom.value < SUP));
        return (!conclusions.is_empty()).then(|| Lemma {
            premises: graph.premises_of(lowered, &chosen, &bounds),
            conclusions,
        });
    };
    let mut conclusion = Literal::FALSE.into();
    if values[node] == NO_PATH {
        // The rules that only lead to the cycle are no part of the reason.
        for _ in 0..values.len() {
            node = chosen[node].and_then(|rule| graph.rules[rule].options[0].source)?;
        }
    } else {
        conclusion = !at_most(negated(graph.nodes[node]), graph.upper(negated(graph.nodes[node]))?);
    }
    Some(Lemma {
        premises: graph.premises_of(vec![node], &chosen, &bounds),
        conclusions: vec![conclusion],
    })
}

/// Notices that one propagation has gone on for long.
#[derive(Default)]
pub(super) struct Creep {
    /// The kernel's effort when the bounds were noted, or else when the propagation began.
    since: u64,
    /// How often the wait has doubled.
    doublings: u32,
    /// The bounds by variable, or none if they have not been noted.
    earlier: Vec<Interval>,
}

impl Creep {
    /// The effort of a propagation that is not yet suspect, beside some for the size of the model.
    const PATIENCE: u64 = 4096;

    #[inline]
    pub fn reset(&mut self, effort: u64) {
        (self.since, self.doublings) = (effort, 0);
        self.earlier.clear();
    }

    /// To be called whenever propagation pauses. `rows` holds the relaxation once it has been needed.
    pub fn check(
        &mut self,
        kernel: &fd_runtime::Kernel,
        rows: &mut Option<Relaxation>,
    ) -> Option<Lemma> {
        let (cx, wait) =
            (kernel.context(), (Self::PATIENCE + 4 * kernel.model_size() as u64) << self.doublings);
        if kernel.effort() - self.since < wait {
            return None;
        }
        self.since = kernel.effort();
        let mut lemma = None;
        if !self.earlier.is_empty() {
            lemma = accelerate(
                cx,
                rows.get_or_insert_with(|| kernel.relaxation()),
                &self.earlier,
                wait / 4,
            );
            // A longer wait would leave the limits unpolled.
            self.doublings = (self.doublings + u32::from(lemma.is_none())).min(8);
        }
        self.earlier.clear();
        // Variables are numbered from 1, after the constant 1.
        self.earlier.extend([(1, 1)].into_iter().chain(cx.vars().map(|x| cx.bounds(x))));
        lemma
    }
}
