//! Cuts for `circuit`, `subcircuit` and `routes`.
//!
//! Some route must leave each set of nodes (Dantzig, Fulkerson and Johnson, 1954). More must if one
//! cannot carry all that the set needs (Laporte and Nobert, 1983), or cannot keep all its windows
//! (Kohl, Desrosiers, Madsen, Solomon and Soumis, 1999). Such sets are grown from each node, by the
//! neighbour that is most strongly tied to them. A path that misses a window gives a tournament cut
//! (Ascheuer, Fischetti and Grötschel, 2000).

use fd_runtime::{Context, Error, Var};

use super::super::lp::TOLERANCE;
use super::super::program::{Affine, Program, Sum};
use super::Round;
use super::dimensions::{self, Dimension};
use crate::constraints::global::Arguments;
use crate::problem::{Column, Problem};
use crate::support::hash::{Set, hash_of};

/// The least by which a set must be left too seldom.
const LEAST_SHORTFALL: f64 = 0.02;
/// The most paths that are followed from one node.
const MOST_PATHS: usize = 200;

pub(in super::super) struct Graph {
    /// By node: each possible successor and whether it is taken. The depot of `routes` is the one
    /// node that has no list.
    pub arcs: Vec<Vec<(usize, Affine)>>,
    pub has_depot: bool,
    /// The most routes that end at that depot.
    pub most_routes: usize,
    /// Whether a node may be its own successor, and so on no route.
    pub may_skip: bool,
    pub dimensions: Vec<Dimension>,
}

/// Requires the root.
pub(super) fn graphs(
    problem: &Problem,
    program: &Program,
    cx: &Context,
) -> Result<Vec<Graph>, Error> {
    let mut graphs = Vec::new();
    for arguments in problem.globals() {
        let (successors, count, may_skip) = match arguments {
            Arguments::Circuit(successors) => (successors, None, false),
            Arguments::Subcircuit(successors) => (successors, None, true),
            Arguments::Routes { successors, count } => (successors, Some(count), false),
            _ => continue,
        };
        let (has_depot, most_routes) = (
            count.is_some(),
            count.map_or(0, |x| cx.max(x).clamp(0, successors.len() as i64) as usize),
        );
        let arcs_of = |&x: &Var| {
            cx.poll(64 * successors.len()).ok()?;
            cx.values(x)
                .map(|to| Some((to as usize, program.names.get(Column::Value(x, to), cx)?)))
                .collect()
        };
        if let Some(arcs) = successors.iter().map(arcs_of).collect() {
            let nodes = successors.len() + usize::from(has_depot);
            let dimensions = match program.is_proven {
                true => Vec::new(),
                false => dimensions::read(problem, successors, nodes, &program.names, cx)?,
            };
            graphs.push(Graph { arcs, has_depot, most_routes, may_skip, dimensions });
        }
    }
    cx.poll(0).map(|()| graphs)
}

/// The arcs that the solution of the relaxation takes in part.
struct Support {
    /// By node: its successors, and its neighbours in both directions. Neither has itself or the depot.
    successors: Vec<Vec<(usize, f64)>>,
    neighbours: Vec<Vec<(usize, f64)>>,
    /// By node: how far it is on a route.
    presences: Vec<f64>,
}

impl Graph {
    pub(super) fn separate(&self, round: &mut Round, is_root: bool) -> Result<(), Error> {
        let (count, mut seen) = (self.arcs.len(), Set::default());
        let mut support = Support {
            successors: vec![Vec::new(); count],
            neighbours: vec![Vec::new(); count],
            presences: vec![1.0; count],
        };
        for (from, arcs) in self.arcs.iter().enumerate() {
            round.spend(2 * arcs.len())?;
            for (to, value) in arcs
                .iter()
                .map(|arc| (arc.0, arc.1.at(round.point)))
                .filter(|arc| arc.1 > TOLERANCE && arc.0 < count)
            {
                if to == from {
                    support.presences[from] -= value;
                } else {
                    support.successors[from].push((to, value));
                    [(from, to), (to, from)]
                        .into_iter()
                        .for_each(|(own, other)| support.neighbours[own].push((other, value)));
                }
            }
        }
        let mut is_covered = vec![false; count];
        for seed in 0..count {
            // A node that is wholly tied to an earlier one would grow the same sets.
            let is_tied =
                support.neighbours[seed].iter().any(|own| own.0 < seed && own.1 > 1.0 - TOLERANCE);
            if !(is_covered[seed] || is_tied && self.dimensions.is_empty()) {
                self.grow(round, &support, (seed, is_root), &mut seen)?
                    .into_iter()
                    .for_each(|node| is_covered[node] = true);
            }
            for dimension in self.dimensions.iter().filter(|_| !self.may_skip) {
                self.follow(
                    round,
                    &support,
                    dimension,
                    (&mut vec![seed], dimension.windows[seed].0, 0.0),
                    &mut 0,
                );
            }
        }
        Ok(())
    }

    /// Grows a set from a seed, and offers the cut of the first that is left too seldom. It gives that set.
    fn grow(
        &self,
        round: &mut Round,
        support: &Support,
        (seed, is_root): (usize, bool),
        seen: &mut Set<u64>,
    ) -> Result<Vec<usize>, Error> {
        let count = self.arcs.len();
        let (mut ties, mut is_inside, mut border, mut set) =
            (vec![0.0; count], vec![false; count], vec![seed], Vec::new());
        // By dimension: the sum of the least transits of the set, and its least lower bound.
        let (mut needs, mut leaving, mut key, mut best) =
            (vec![(0, i64::MAX); self.dimensions.len()], 0.0, 0, None);
        while set.len() + usize::from(!self.has_depot) < count
            && let Some(place) = (0..border.len())
                .max_by(|&a, &b| f64::total_cmp(&ties[border[a]], &ties[border[b]]))
        {
            let node = border.swap_remove(place);
            (is_inside[node], leaving, key) = (
                true,
                leaving + support.presences[node] - ties[node],
                key ^ hash_of((node, 1)).rotate_left(node as u32),
            );
            set.push(node);
            for &(other, value) in support.neighbours[node].iter().filter(|own| !is_inside[own.0]) {
                border.extend((ties[other] == 0.0).then_some(other));
                ties[other] += value;
            }
            let mut routes = 1;
            for (dimension, (need, floor)) in
                self.dimensions.iter().zip(&mut needs).filter(|_| !self.may_skip)
            {
                (*need, *floor) =
                    (*need + dimension.least_transits[node], dimension.windows[node].0.min(*floor));
                routes = routes.max(fd_runtime::div_ceil(
                    (*need).into(),
                    (dimension.ceiling - *floor).max(1).into(),
                ) as i64);
            }
            round.spend(32 + 2 * border.len())?;
            if leaving
                < routes.max(1 + i64::from(is_root && !self.dimensions.is_empty())) as f64
                    - LEAST_SHORTFALL
                && seen.insert(key)
            {
                let is_short = routes == 1 && leaving > 1.0 - LEAST_SHORTFALL && !self.may_skip;
                routes += i64::from(
                    is_short
                        && self.dimensions.iter().any(|own| !own.has_path(&set, &mut round.steps)),
                );
                let shortfall = (routes as f64 - leaving)
                    / (set.len().min(count + 1 - set.len()) as f64).sqrt();
                if routes as f64 - leaving > LEAST_SHORTFALL
                    && best.is_none_or(|(most, _, _)| shortfall > most)
                {
                    best = Some((shortfall, set.len(), routes));
                }
            }
        }
        let Some((_, size, routes)) = best else { return Ok(Vec::new()) };
        set.drain(size..).for_each(|node| is_inside[node] = false);
        let sum = self.cut(support, is_inside, routes, &mut round.steps);
        Ok(if round.offer(sum) && 2 * size < count { set } else { Vec::new() })
    }

    /// That at least so many routes leave a set, in the form that has fewer terms.
    fn cut(
        &self,
        support: &Support,
        mut is_inside: Vec<bool>,
        routes: i64,
        steps: &mut usize,
    ) -> Sum {
        // As many routes enter a set of a circuit as leave it, so the smaller side can stand for it.
        if !self.has_depot && 2 * is_inside.iter().filter(|&&own| own).count() > is_inside.len() {
            is_inside.iter_mut().for_each(|own| *own = !*own);
        }
        let side = |wanted: bool| {
            is_inside.iter().enumerate().filter(move |own| *own.1 == wanted).map(|own| own.0)
        };
        let (mut staying, mut leaving) =
            (Sum::new(routes - side(true).count() as i64), Sum::new(routes));
        for &(to, arc) in side(true).flat_map(|from| &self.arcs[from]) {
            if is_inside.get(to) == Some(&true) {
                staying.add(1, arc)
            } else {
                leaving.add(-1, arc)
            }
        }
        *steps += 4 * (staying.terms.len() + leaving.terms.len());
        let mut sum = if staying.terms.len() <= leaving.terms.len() { staying } else { leaving };
        // In a subcircuit that is so only if a node on each side is on it.
        for wanted in [true, false].into_iter().filter(|_| self.may_skip) {
            let surest =
                side(wanted).max_by(|&a, &b| support.presences[a].total_cmp(&support.presences[b]));
            surest
                .and_then(|node| self.arcs[node].iter().find(|arc| arc.0 == node))
                .inspect(|arc| sum.add(-1, arc.1));
        }
        sum
    }

    /// Extends a path, which has this quantity at its end and lacks this much of being wholly
    /// taken, until it misses a window.
    fn follow(
        &self,
        round: &mut Round,
        support: &Support,
        dimension: &Dimension,
        (path, quantity, lack): (&mut Vec<usize>, i64, f64),
        paths: &mut usize,
    ) {
        let last = path[path.len() - 1];
        for &(to, _) in &support.successors[last] {
            let arriving =
                path.iter().flat_map(|&from| &support.successors[from]).filter(|arc| arc.0 == to);
            let lack = lack + 1.0 - arriving.map(|arc| arc.1).sum::<f64>();
            (round.steps, *paths) = (round.steps + 8 * path.len(), *paths + 1);
            if lack > 1.0 - LEAST_SHORTFALL || path.contains(&to) || *paths > MOST_PATHS {
                continue;
            }
            match dimension.arrival((last, quantity), to) {
                // After a wait, a later start gives the same with a shorter path.
                Some(quantity) if quantity == dimension.windows[to].0 => {}
                Some(quantity) => {
                    path.push(to);
                    self.follow(round, support, dimension, (path, quantity, lack), paths);
                    path.pop();
                }
                None => _ = round.offer(self.tournament(dimension, path, quantity)),
            }
        }
    }

    /// If each node of a path is followed by a later one, the whole path is taken. Its end then has
    /// no successor that it is too late for.
    fn tournament(&self, dimension: &Dimension, path: &[usize], quantity: i64) -> Sum {
        let (mut sum, last) = (Sum::new(1 - path.len() as i64), path[path.len() - 1]);
        for (place, &from) in path.iter().enumerate() {
            let is_late = |to: usize| dimension.arrival((last, quantity), to).is_none();
            let arcs = self.arcs[from]
                .iter()
                .filter(|arc| path[place + 1..].contains(&arc.0) || from == last && is_late(arc.0));
            arcs.for_each(|arc| sum.add(1, arc.1));
        }
        sum
    }
}
