//! The bounds that are moving, and the inequalities by which they move each other.
//!
//! A lower bound of `x` is an upper bound of `-x`, so all bounds here are upper ones, and they fall.

use std::collections::{HashMap, VecDeque};

use fd_runtime::__private::Row;
use fd_runtime::range::Interval;
use fd_runtime::{Atom, Context, Error, INF, MAX_VALUE, SUP, Var, div_floor};
use smallvec::SmallVec;

use crate::problem::Rows;

/// A row gives a rule for each term that falls, and each rule reads the whole row. This caps their number.
const MOST_TARGETS: usize = 32;

/// The number of a variable, or of its negation, whose upper bound is falling.
pub(super) type Node = usize;

/// A sign and a variable.
type Signed = (i64, Var);

/// A constant plus multiples of nodes. The coefficients are positive.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub terms: SmallVec<[(i128, Node); 2]>,
    pub constant: i128,
}

impl Sum {
    /// The value without the constant, unless it overflows.
    pub fn linear_part(&self, values: &[i128]) -> Option<i128> {
        let add =
            |sum: i128, &(c, node): &(i128, Node)| sum.checked_add(c.checked_mul(values[node])?);
        self.terms.iter().try_fold(0, add)
    }

    pub fn value(&self, values: &[i128]) -> Option<i128> {
        self.linear_part(values)?.checked_add(self.constant)
    }
}

/// `coefficient * target` is at most the greatest of the `options`. Only a maximum has several.
pub(super) struct BoundRule<'g> {
    pub coefficient: i128,
    pub target: Node,
    pub options: SmallVec<[Sum; 1]>,
    /// The row of each option, with the sign by which it was multiplied and the place of the target in it.
    rows: &'g [Row],
    sign: i64,
    place: usize,
}

impl BoundRule<'_> {
    pub fn sources(&self) -> impl Iterator<Item = Node> + '_ {
        self.options.iter().flat_map(|option| option.terms.iter().map(|term| term.1))
    }

    /// The bound that one of its options allows the target.
    pub fn bound(&self, option: &Sum, values: &[i128]) -> Option<i128> {
        Some(div_floor(option.value(values)?, self.coefficient))
    }
}

/// What came of applying the rules for a while.
pub(super) struct Run {
    /// By node: its bound at the end.
    pub bounds: Vec<i128>,
    /// By node: the rules that lowered it, of which the last was the latest.
    pub rules: Vec<SmallVec<[usize; 2]>>,
}

pub(super) struct Graph<'g> {
    pub cx: &'g Context,
    /// By variable: its bounds a while ago.
    earlier: &'g [Interval],
    nodes: Vec<Signed>,
    numbers: HashMap<Signed, Node>,
    /// By node: its present bound.
    pub bounds: Vec<i128>,
    pub rules: Vec<BoundRule<'g>>,
}

impl<'g> Graph<'g> {
    pub fn new(cx: &'g Context, all: &'g Rows, earlier: &'g [Interval]) -> Result<Self, Error> {
        let (nodes, numbers, bounds, rules) = Default::default();
        let mut graph = Self { cx, earlier, nodes, numbers, bounds, rules };
        for row in all.rows.iter().filter(|row| cx.is_true(row.condition)) {
            cx.poll(8 * row.terms.len())?;
            for &sign in if row.is_equality { &[1, -1][..] } else { &[1] } {
                let is_target = |&place: &usize| graph.is_falling(signed(sign, row.terms[place]));
                let places = (0..row.terms.len()).filter(is_target).take(MOST_TARGETS);
                for place in SmallVec::<[usize; 4]>::from_iter(places) {
                    cx.poll(8 * row.terms.len())?;
                    graph.add_rule(std::slice::from_ref(row), sign, place);
                }
            }
        }
        for rows in &all.maxima {
            cx.poll(8 * rows.len())?;
            let is_wanted =
                |row: &Row| cx.is_true(row.condition) && graph.is_falling(signed(1, row.terms[0]));
            if rows.first().is_some_and(is_wanted) {
                graph.add_rule(rows, 1, 0);
            }
        }
        Ok(graph)
    }

    fn upper(&self, (sign, x): Signed) -> Option<i64> {
        let bound = if sign > 0 { self.cx.max(x) } else { self.cx.min(x) };
        (bound != INF && bound != SUP).then_some(sign * bound)
    }

    fn is_falling(&self, (sign, x): Signed) -> bool {
        let (min, max) = self.earlier[x.index()];
        let has_fallen = if sign > 0 { self.cx.max(x) < max } else { self.cx.min(x) > min };
        sign != 0 && has_fallen && !self.cx.is_fixed(x)
    }

    fn node(&mut self, var: Signed) -> Option<Node> {
        let bound = self.upper(var)?;
        Some(*self.numbers.entry(var).or_insert_with(|| {
            self.nodes.push(var);
            self.bounds.push(bound.into());
            self.nodes.len() - 1
        }))
    }

    /// Solves the `rows` for the term at `place`. The terms that do not move are taken at their bounds.
    fn add_rule(&mut self, rows: &'g [Row], sign: i64, place: usize) -> Option<()> {
        let mut options = SmallVec::new();
        for row in rows {
            let mut sum =
                Sum { constant: -i128::from(sign) * i128::from(row.constant), ..Sum::default() };
            for (size, var) in other_terms(row, sign, place) {
                if self.is_falling(var) {
                    sum.terms.push((size, self.node(var)?));
                } else {
                    sum.constant = sum.constant.checked_add(size * i128::from(self.upper(var)?))?;
                }
            }
            options.push(sum);
        }
        let term = rows[0].terms[place];
        let (coefficient, target) = (term.0.unsigned_abs().into(), self.node(signed(sign, term))?);
        let rule = BoundRule { coefficient, target, options, rows, sign, place };
        let has_source = rule.sources().next().is_some();
        has_source.then(|| self.rules.push(rule))
    }

    /// The atom that a node is at most `limit`, or a weaker one if that is beyond the values.
    pub fn at_most(&self, node: Node, limit: i128) -> Atom {
        at_most(self.nodes[node], limit.clamp((-MAX_VALUE).into(), MAX_VALUE.into()) as i64)
    }

    /// The atom of the present bound of a node.
    pub fn present_bound(&self, node: Node) -> Atom {
        self.at_most(node, self.bounds[node])
    }

    /// Appends the atoms under which a rule holds.
    pub fn add_premises(&self, rule: &BoundRule, premises: &mut Vec<Atom>) {
        premises.push(rule.rows[0].condition.into());
        let terms = rule.rows.iter().flat_map(|row| other_terms(row, rule.sign, rule.place));
        let still = terms.map(|term| term.1).filter(|&var| !self.is_falling(var));
        premises.extend(still.filter_map(|var| Some(at_most(var, self.upper(var)?))));
    }

    /// Applies the rules for about `steps`. There is no result if they come to rest before.
    pub fn simulate(&self, steps: u64) -> Result<Option<Run>, Error> {
        let mut run =
            Run { bounds: self.bounds.clone(), rules: vec![SmallVec::new(); self.bounds.len()] };
        let lower = |number: usize| {
            let rule = &self.rules[number];
            let greatest = |most: i128, option| Some(most.max(rule.bound(option, &run.bounds)?));
            let bound = rule.options.iter().try_fold(i128::MIN, greatest);
            // A bound far below all values is left out, so that no difference of bounds overflows.
            let Some(bound) =
                bound.filter(|bound| (-1 << 100..run.bounds[rule.target]).contains(bound))
            else {
                return false;
            };
            run.bounds[rule.target] = bound;
            let used = &mut run.rules[rule.target];
            used.retain(|other| *other != number);
            used.push(number);
            true
        };
        let has_ended = self.iterate((0..self.rules.len()).collect(), steps, lower)?;
        Ok((!has_ended || run.bounds != self.bounds).then_some(run))
    }

    /// Calls `apply` on each of the `rules`, and again whenever it says that it has changed one of
    /// their sources. Says whether that came to an end within about `steps`.
    pub fn iterate(
        &self,
        rules: Vec<usize>,
        mut steps: u64,
        mut apply: impl FnMut(usize) -> bool,
    ) -> Result<bool, Error> {
        let mut readers = vec![Vec::new(); self.nodes.len()];
        for &number in &rules {
            self.cx.poll(8)?;
            self.rules[number].sources().for_each(|source| readers[source].push(number));
        }
        let (mut queue, mut is_queued) = (VecDeque::from(rules), vec![true; self.rules.len()]);
        while let Some(number) = queue.pop_front() {
            let rule = &self.rules[number];
            let size = rule.sources().count();
            let Some(left) = steps.checked_sub(size as u64) else { return Ok(false) };
            self.cx.poll(8 * size)?;
            steps = left;
            is_queued[number] = false;
            if apply(number) {
                let is_new = |&&reader: &&usize| !std::mem::replace(&mut is_queued[reader], true);
                queue.extend(readers[rule.target].iter().filter(is_new));
            }
        }
        Ok(true)
    }

    /// The nodes that can be reached from the `roots` by `sources`. Outside cycles each comes after
    /// its sources.
    pub fn postorder<I: Iterator<Item = Node>>(
        &self,
        roots: impl IntoIterator<Item = Node>,
        sources: impl Fn(Node) -> I,
    ) -> Vec<Node> {
        let (mut order, mut is_seen, mut path) =
            (Vec::new(), vec![false; self.nodes.len()], Vec::new());
        for root in roots {
            let mut next = Some(root);
            loop {
                match next {
                    Some(node) if std::mem::replace(&mut is_seen[node], true) => {}
                    Some(node) => path.push((node, sources(node))),
                    None => order.extend(path.pop().map(|done| done.0)),
                }
                let Some((_, rest)) = path.last_mut() else { break };
                next = rest.next();
            }
        }
        order
    }
}

/// The variable of a term with the sign that it has in a row that was multiplied by `sign`.
fn signed(sign: i64, (coefficient, x): (i64, Var)) -> Signed {
    (sign * coefficient.signum(), x)
}

/// The terms of a row but the one at `place`, as they are once they have moved to the other side.
fn other_terms(row: &Row, sign: i64, place: usize) -> impl Iterator<Item = (i128, Signed)> + '_ {
    let others =
        row.terms.iter().enumerate().filter(move |&(other, term)| other != place && term.0 != 0);
    others.map(move |(_, &term)| (term.0.unsigned_abs().into(), signed(-sign, term)))
}

fn at_most((sign, x): Signed, limit: i64) -> Atom {
    if sign > 0 { Atom::at_most(x, limit) } else { Atom::at_least(x, -limit) }
}
