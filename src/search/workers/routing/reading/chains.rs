//! Finds the constraints `sign · list[i] + transit ≤ sign · list[successor of i]`.
//!
//! Those of one list and one sign are a *chain*, which makes a dimension. A list whose items are
//! equal along a route is no dimension, but may tell the vehicle of each node.

use fd_runtime::{Error, Var};

use super::super::network::{Dimension, Network, Node};
use super::Reader;
use crate::constraints::global::Arguments;
use crate::problem::{LinearExpr, Relation};
use crate::search::job::Job;
use crate::support::hash::{Map, Set};

/// Windows are cut to this magnitude, so that sums of their ends stay exact.
const FARTHEST: f64 = (1u64 << 46) as f64;
/// The most constraints that may lie between the arrival at a node and the departure from it.
const LONGEST_STAY: usize = 3;

pub(super) struct Chain<'p> {
    /// By node. It may be too short.
    pub list: &'p [Var],
    /// By node: the variable that its transit is added to, if it has a transit. That is its item,
    /// or its departure.
    pub leaving: Vec<Option<Var>>,
    pub dimension: Dimension,
}

/// The constraint of a chain at one node.
struct Link {
    node: Node,
    sign: i64,
    /// The variable that the transits are added to, and by how much it at least exceeds the node's item.
    leaving: (Var, f64),
    /// They include that stay. There is only one if it is the same for each successor.
    transits: Vec<f64>,
}

/// A list whose items are equal along a route, and the nodes at which a constraint says so.
pub(super) type LabelList<'p> = (&'p [Var], Vec<Node>);

/// Some nodes, each with the variable for the item of a list at its successor.
type Elements = Vec<(Node, Var)>;

impl<'p> Reader<'p> {
    pub(super) fn chains(&self, job: Job) -> Result<(Vec<Chain<'p>>, Vec<LabelList<'p>>), Error> {
        let (mut chains, mut labels) = (Vec::new(), Vec::new());
        for (list, elements) in self.lists() {
            let (items, mut links) = (Set::from_iter(list.iter().copied()), Vec::new());
            for (node, value) in elements {
                job.poll()?;
                links.extend(self.links(list, &items, node, value));
            }
            let [rising, falling] =
                [1, -1].map(|sign| links.iter().filter(move |own| own.sign == sign).count());
            if links.iter().all(|link| link.transits == [0.0]) && rising == falling {
                labels.push((list, links.iter().map(|link| link.node).collect()));
                continue;
            }
            // The direction in which an equation grows is the likelier to bind, so it is woken first.
            let growth = |link: &Link| link.sign as f64 * link.transits.iter().sum::<f64>();
            let first = if links.iter().map(growth).sum::<f64>() < 0.0 { -1 } else { 1 };
            let (own, other) = links.into_iter().partition::<Vec<_>, _>(|link| link.sign == first);
            let [mut own, other] = [own, other].map(|links| self.chain(list, links));
            if let (Some(own), Some(_)) = (&mut own, &other) {
                // An equation leaves no room to wait.
                own.dimension.starts_late = true;
            }
            for (place, mut chain) in [own, other].into_iter().flatten().enumerate() {
                chain.dimension.vars.extend(list.iter().filter(|_| place == 0));
                chains.push(chain);
            }
        }
        Ok((chains, labels))
    }

    /// The lists, from node 0 on, of which `element` takes the item at a successor.
    fn lists(&self) -> Vec<(&'p [Var], Elements)> {
        let (mut lists, mut places) = (Vec::new(), Map::default());
        for arguments in self.problem.globals() {
            if let Arguments::Element { items, index, value } = arguments
                && let Some((node, offset)) = self.dependents.shifted(index)
                && let Some(list) =
                    usize::try_from(offset).ok().and_then(|first| items.get(first..))
                && node < list.len()
            {
                let place = *places.entry(list).or_insert_with(|| {
                    lists.push((list, Vec::new()));
                    lists.len() - 1
                });
                lists[place].1.push((node, value));
            }
        }
        lists
    }

    /// What the constraints say of `value`, which is the item at the successor of a node.
    fn links(&self, list: &[Var], items: &Set<Var>, node: Node, value: Var) -> Vec<Link> {
        let (own, fixed) = (list[node], self.problem.value(list[node]));
        let both_ways = |transits: Vec<f64>| {
            let link = |sign: i64| {
                let transits = transits.iter().map(|transit| sign as f64 * transit).collect();
                self.link(node, sign, (own, 0.0), transits)
            };
            vec![link(1), link(-1)]
        };
        if value == own || fixed.is_some() && fixed == self.problem.value(value) {
            return both_ways(vec![0.0]);
        }
        // Presolve has merged the two sides of `0 + transit = value`.
        if let Some(fixed) = fixed.filter(|_| self.dependents.node(value) == Some(node)) {
            return both_ways(
                self.dependents.row(value).iter().map(|item| item - fixed as f64).collect(),
            );
        }
        let mut links = Vec::new();
        for &(expr, relation) in &self.linears[value.index()] {
            let turns: &[i64] = match relation {
                Relation::Equal => &[1, -1],
                Relation::AtMost => &[1],
                Relation::NotEqual => &[],
            };
            links.extend(
                turns
                    .iter()
                    .filter_map(|&turn| self.link_of(expr, turn, (node, own), value, items)),
            );
        }
        links
    }

    /// The link that follows from `turn · expr ≤ 0`.
    fn link_of(
        &self,
        expr: &LinearExpr,
        turn: i64,
        (node, own): (Node, Var),
        value: Var,
        items: &Set<Var>,
    ) -> Option<Link> {
        let sign = -turn * expr.terms.iter().find(|term| term.1 == value && term.0.abs() == 1)?.0;
        let (mut constant, mut leaving) = (turn as f64 * expr.constant as f64, None);
        let mut transits = vec![0.0];
        for (coefficient, x) in
            expr.terms.iter().filter(|term| term.1 != value).map(|term| (turn * term.0, term.1))
        {
            if coefficient == sign
                && leaving.is_none()
                && let Some(stay) = self.stay(own, x, sign, items, LONGEST_STAY)
            {
                leaving = Some((x, stay));
            } else if self.dependents.node(x) == Some(node) {
                transits.resize(self.nodes, 0.0);
                let row = transits.iter_mut().zip(self.dependents.row(x));
                row.for_each(|(transit, item)| *transit += coefficient as f64 * item);
            } else {
                // Any other term, such as a slack, is at least its bound.
                constant += coefficient.abs() as f64 * self.window(x, coefficient.signum()).0;
            }
        }
        constant += match leaving {
            Some((_, stay)) => stay,
            // Presolve has put the value of a fixed item into the constant.
            None => -(sign * self.problem.value(own)?) as f64,
        };
        transits.iter_mut().for_each(|transit| *transit += constant);
        Some(self.link(node, sign, leaving.unwrap_or((own, 0.0)), transits))
    }

    fn link(&self, node: Node, sign: i64, leaving: (Var, f64), mut transits: Vec<f64>) -> Link {
        let mut used =
            self.targets(node).filter(|&to| to != node).filter_map(|to| transits.get(to).copied());
        if let Some(first) = used.next().filter(|&first| used.all(|transit| transit == first)) {
            transits = vec![first];
        }
        Link { node, sign, leaving, transits }
    }

    /// By how much `to` at least exceeds `from`, if a few differences that pass no other node's item say so.
    fn stay(&self, from: Var, to: Var, sign: i64, items: &Set<Var>, depth: usize) -> Option<f64> {
        if from == to || depth == 0 {
            return (from == to).then_some(0.0);
        }
        let mut steps =
            self.differences(from, sign).filter(|step| !items.contains(&step.0)).take(8);
        steps.find_map(|(next, least)| Some(least + self.stay(next, to, sign, items, depth - 1)?))
    }

    /// The bounds of a variable times a sign.
    fn window(&self, x: Var, sign: i64) -> (f64, f64) {
        let (min, max) = self.problem.bounds(x);
        let [min, max] = [min, max].map(|bound| (bound as f64).clamp(-FARTHEST, FARTHEST));
        if sign > 0 { (min, max) } else { (-max, -min) }
    }

    fn chain(&self, list: &'p [Var], links: Vec<Link>) -> Option<Chain<'p>> {
        let sign = links.first()?.sign;
        let known = Vec::from_iter(list.iter().take(self.nodes).map(|&x| self.window(x, sign)));
        let widest = known.iter().fold(known[0], |all, own| (all.0.min(own.0), all.1.max(own.1)));
        let mut windows =
            Vec::from_iter((0..self.nodes).map(|node| *known.get(node).unwrap_or(&widest)));
        // A transit that leads from any value to any other says nothing.
        let mut transits = vec![vec![widest.0 - widest.1]; self.nodes];
        let mut leaving = vec![None; self.nodes];
        for Link { node, leaving: (x, stay), transits: row, .. } in links {
            let ((open, close), (first, last)) = (windows[node], self.window(x, sign));
            let open = open.max(first - stay);
            windows[node] = (open, close.min(last - stay).max(open));
            let old = &transits[node];
            let strongest = |to: usize| row[to.min(row.len() - 1)].max(old[to.min(old.len() - 1)]);
            (transits[node], leaving[node]) =
                ((0..row.len().max(old.len())).map(strongest).collect(), Some(x));
        }
        let (limits, vars) = (Vec::new(), Vec::new());
        let dimension = Dimension {
            transits,
            windows,
            limits,
            waiting_cost: 0.0,
            starts_late: false,
            vars,
            sign,
        };
        Some(Chain { list, leaving, dimension })
    }

    /// Finds limits that depend on the vehicle, which are written as `list[i] ≤ limits[vehicle[i]]`
    /// for each visit.
    pub(super) fn read_limits(&self, network: &Network, chains: &mut [Chain]) {
        let mut lookups = Map::default();
        for arguments in self.problem.globals() {
            if let Arguments::Lookup { items, index, value } = arguments {
                lookups.insert(value, (items, index));
            }
        }
        // By vehicle: the most that the item at a node can be, times a sign.
        let ceilings_at = |item: Var, sign: i64, node: Node| {
            let labels = network.labels.as_ref()?;
            self.differences(item, sign).find_map(|(limit, least)| {
                let (items, _) =
                    lookups.get(&limit).filter(|lookup| lookup.1 == labels.vars[node])?;
                let ceiling = |&label: &i64| match (0..items.items().len() as i64).contains(&label)
                {
                    true => (sign * items.at(label)) as f64 - least,
                    false => FARTHEST,
                };
                Some(Vec::from_iter(labels.values.iter().map(ceiling)))
            })
        };
        let loosest =
            |all: Vec<f64>, own: Vec<f64>| all.iter().zip(own).map(|(a, b)| a.max(b)).collect();
        for Chain { list, dimension, .. } in chains {
            let [floors, ceilings] = [-dimension.sign, dimension.sign].map(|sign| {
                let each = network
                    .visits
                    .iter()
                    .filter_map(|&node| ceilings_at(*list.get(node)?, sign, node));
                // A visit that cannot reach its limit may lack the constraint.
                let is_general = 2 * each.clone().count() > network.visits.len();
                each.reduce(loosest)
                    .filter(|_| is_general)
                    .unwrap_or_else(|| vec![FARTHEST; network.vehicles.len()])
            });
            dimension.limits = floors.iter().map(|floor| -floor).zip(ceilings).collect();
        }
    }
}
