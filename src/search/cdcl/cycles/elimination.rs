//! Fourier–Motzkin elimination along the rules that lowered each bound last. Each sum is divided by
//! the gcd of its coefficients and rounded, as in Pugh's Omega test (1991).
//!
//! Once the rules of a cycle are added up, one node stands on both sides of
//! `a * x <= c * x + rest`. If `c < a`, that gives the bound towards which the node creeps.
//! Otherwise it may be false, which is a conflict.

use fd_runtime::{Error, Literal, div_floor};

use super::graph::{BoundRule, Graph, Node, Run, Sum};
use crate::search::cdcl::lemmas::Lemma;
use crate::support::gcd::wide_gcd;

pub(super) enum Elimination {
    Conflict(Lemma),
    /// The bounds that are well below where the run ended, if there are any.
    Bounds(Option<Lemma>),
}

/// `coefficient` times some node is at most `sum`.
#[derive(Clone)]
struct Inequality {
    coefficient: i128,
    sum: Sum,
}

impl Inequality {
    /// Replaces the term at `place` by what `other` says of its node, unless that overflows.
    fn substitute(&mut self, place: usize, other: &Self) -> Option<()> {
        let (size, _) = self.sum.terms.swap_remove(place);
        let common = wide_gcd(size, other.coefficient);
        let (own_factor, other_factor) = (other.coefficient / common, size / common);
        self.coefficient = self.coefficient.checked_mul(own_factor)?;
        for term in &mut self.sum.terms {
            term.0 = term.0.checked_mul(own_factor)?;
        }
        for &(size, node) in &other.sum.terms {
            let size = size.checked_mul(other_factor)?;
            match self.sum.terms.iter_mut().find(|term| term.1 == node) {
                Some(term) => term.0 = term.0.checked_add(size)?,
                None => self.sum.terms.push((size, node)),
            }
        }
        let constant = self.sum.constant.checked_mul(own_factor)?;
        self.sum.constant = constant.checked_add(other.sum.constant.checked_mul(other_factor)?)?;
        self.round();
        Some(())
    }

    fn round(&mut self) {
        let common =
            self.sum.terms.iter().fold(self.coefficient, |common, term| wide_gcd(common, term.0));
        if common > 1 {
            self.coefficient /= common;
            self.sum.terms.iter_mut().for_each(|term| term.0 /= common);
            self.sum.constant = div_floor(self.sum.constant, common);
        }
    }

    /// Cancels its own `node` on both sides. The coefficient is 0 if the right side had as much of it.
    fn cancel(&mut self, node: Node) {
        for term in self.sum.terms.iter_mut().filter(|term| term.1 == node) {
            let common = term.0.min(self.coefficient);
            (term.0, self.coefficient) = (term.0 - common, self.coefficient - common);
        }
        self.sum.terms.retain(|term| term.0 != 0);
        self.round();
    }
}

struct System<'s, 'g> {
    graph: &'s Graph<'g>,
    run: &'s Run,
    /// By node: its place in the order of elimination, and its bound in terms of nodes that come later.
    eliminated: Vec<Option<(usize, Inequality)>>,
}

pub(super) fn eliminate(graph: &Graph, run: &Run, mut steps: u64) -> Result<Elimination, Error> {
    let mut system = System { graph, run, eliminated: vec![None; graph.bounds.len()] };
    let sources = |node| system.rule(node).into_iter().flat_map(BoundRule::sources);
    let order = graph.postorder(0..graph.bounds.len(), sources);
    for (place, &node) in order.iter().enumerate() {
        let Some(inequality) = system.reduce(node, &mut steps)? else { continue };
        if inequality.coefficient > 0 {
            system.eliminated[node] = Some((place, inequality));
        } else if inequality.sum.value(&graph.bounds).is_some_and(|most| most < 0) {
            let mut lemma = system.lemma(vec![node], &inequality.sum.terms);
            lemma.conclusions.push(Literal::FALSE.into());
            return Ok(Elimination::Conflict(lemma));
        }
    }
    Ok(Elimination::Bounds(system.substitute_back(&order)))
}

impl<'s, 'g> System<'s, 'g> {
    /// The rule that lowered a node last, unless that is a maximum.
    fn rule(&self, node: Node) -> Option<&'s BoundRule<'g>> {
        Some(&self.graph.rules[*self.run.rules[node].last()?])
            .filter(|rule| rule.options.len() == 1)
    }

    /// The rule of a node, without the nodes that have been eliminated. It draws on the `steps`
    /// that are left.
    fn reduce(&self, node: Node, steps: &mut u64) -> Result<Option<Inequality>, Error> {
        let Some(rule) = self.rule(node) else { return Ok(None) };
        let mut own = Inequality { coefficient: rule.coefficient, sum: rule.options[0].clone() };
        own.round();
        loop {
            let known = |(place, term): (usize, &(i128, Node))| {
                Some((place, self.eliminated[term.1].as_ref()?))
            };
            let earliest =
                own.sum.terms.iter().enumerate().filter_map(known).min_by_key(|found| found.1.0);
            let Some((place, (_, other))) = earliest else { break };
            let size = own.sum.terms.len() * other.sum.terms.len().max(1);
            self.graph.cx.poll(32 * size)?;
            *steps = steps.saturating_sub(size as u64);
            if *steps == 0 || own.substitute(place, other).is_none() {
                return Ok(None);
            }
        }
        own.cancel(node);
        Ok(Some(own))
    }

    /// The bounds that follow for the eliminated nodes from those of the others.
    fn substitute_back(&self, order: &[Node]) -> Option<Lemma> {
        let (graph, mut bounds) = (self.graph, self.graph.bounds.clone());
        for &node in order.iter().rev() {
            if let Some((_, Inequality { coefficient, sum })) = &self.eliminated[node] {
                bounds[node] = div_floor(sum.value(&bounds)?, *coefficient);
            }
        }
        // A bound that plain propagation would soon reach must not count as a success.
        let is_far = |&node: &Node| bounds[node] < 2 * self.run.bounds[node] - graph.bounds[node];
        let lowered = Vec::from_iter((0..bounds.len()).filter(is_far));
        let conclusions =
            Vec::from_iter(lowered.iter().map(|&node| graph.at_most(node, bounds[node])));
        let leaves =
            self.support(&lowered).into_iter().filter(|&node| self.eliminated[node].is_none());
        let leaves = Vec::from_iter(leaves.map(|node| (1, node)));
        (!lowered.is_empty()).then(|| Lemma { conclusions, ..self.lemma(lowered, &leaves) })
    }

    /// The nodes whose rules or bounds went into the inequalities of the `roots`.
    fn support(&self, roots: &[Node]) -> Vec<Node> {
        let mut has_rule = Vec::from_iter(self.eliminated.iter().map(Option::is_some));
        roots.iter().for_each(|&root| has_rule[root] = true);
        let sources = |node| {
            self.rule(node).filter(|_| has_rule[node]).into_iter().flat_map(BoundRule::sources)
        };
        self.graph.postorder(roots.iter().copied(), sources)
    }

    /// A lemma with no conclusions yet. Its premises are those of the inequalities of the `roots`,
    /// and the present bounds of the nodes in `terms`.
    fn lemma(&self, roots: Vec<Node>, terms: &[(i128, Node)]) -> Lemma {
        let mut premises =
            Vec::from_iter(terms.iter().map(|term| self.graph.present_bound(term.1)));
        let eliminated =
            self.support(&roots).into_iter().filter(|&node| self.eliminated[node].is_some());
        for rule in eliminated.chain(roots).filter_map(|node| self.rule(node)) {
            self.graph.add_premises(rule, &mut premises);
        }
        Lemma { premises, ..Lemma::default() }
    }
}
