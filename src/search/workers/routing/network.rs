//! Reads a routing problem from the constraints: the successors of a `circuit` or of `routes`, what each arc costs, and
//! the quantities that accumulate along a route, such as time and load.
//!
//! What it does not understand it leaves out, so a plan that is feasible here may still be refused by the whole model.

use fd_runtime::range::Range;
use fd_runtime::{Literal, Var};

use crate::constraints::global::Arguments;
use crate::problem::{Constraint, Kind, LinearExpr, Problem, Relation};
use crate::search::branching::Objective;
use crate::search::job::Job;
use crate::support::hash::{Map, Set};

/// The matrices of a network with more nodes than this would take too much memory.
const MOST_NODES: usize = 2000;

/// The number of a node. The customers come first, and the depot is the last.
pub(super) type Node = usize;

/// A number for each arc.
#[derive(Clone)]
pub(super) struct Matrix {
    nodes: usize,
    cells: Vec<f64>,
}

impl Matrix {
    fn new(nodes: usize, value: f64) -> Self {
        Self { nodes, cells: vec![value; nodes * nodes] }
    }

    #[inline(always)]
    pub fn at(&self, from: Node, to: Node) -> f64 {
        self.cells[from * self.nodes + to]
    }

    pub fn row_mut(&mut self, from: Node) -> &mut [f64] {
        &mut self.cells[from * self.nodes..][..self.nodes]
    }
}

/// A quantity that grows by at least the transit along each arc, and must lie within a window at each node.
pub(super) struct Dimension {
    /// It is minus infinity where an arc says nothing of the quantity.
    pub transits: Matrix,
    pub windows: Vec<(f64, f64)>,
}

pub(super) struct Network {
    /// By node. The depot of `routes` has none, and that of a `circuit` is its last node.
    pub successors: Vec<Var>,
    pub costs: Matrix,
    /// The arcs that the domains rule out.
    pub forbidden: Vec<(Node, Node)>,
    pub dimensions: Vec<Dimension>,
    /// The most routes.
    pub vehicles: usize,
}

/// What the variables are to the network.
#[derive(Default)]
struct Roles<'p> {
    /// A variable that is the successor of a node, plus an offset.
    successors: Map<Var, (Node, i64)>,
    /// A variable that is a function of the successor of a node, with its value for each successor.
    lookups: Map<Var, (Node, Vec<f64>)>,
    /// A variable that is an item of a list at the successor of a node, with the list from node 0 on.
    elements: Map<Var, (Node, &'p [Var])>,
    /// A variable that counts the predecessors of a customer among the customers.
    predecessors: Map<Var, Node>,
}

fn globals(problem: &Problem) -> impl Iterator<Item = Arguments<'_>> {
    let posted = problem.constraints.iter().filter(|constraint| constraint.is_unconditional());
    posted.filter_map(|constraint| {
        if let Kind::Global(global) = &constraint.kind { Some(global.arguments()) } else { None }
    })
}

fn linear(constraint: &Constraint) -> Option<(&LinearExpr, Relation)> {
    if let Kind::Linear(expr, relation) = &constraint.kind { Some((expr, *relation)) } else { None }
}

impl Network {
    /// That of the largest `circuit` or `routes`, if there is one and no limit is reached.
    pub fn read(problem: &Problem, objective: Option<Objective>, job: Job) -> Option<Self> {
        let tours = globals(problem).filter_map(|arguments| match arguments {
            Arguments::Circuit(successors) => Some((successors, None)),
            Arguments::Routes { successors, count } => Some((successors, Some(count))),
            _ => None,
        });
        let (successors, count) = tours.max_by_key(|tour| tour.0.len())?;
        let nodes = Some(successors.len() + usize::from(count.is_some()))
            .filter(|nodes| (4..=MOST_NODES).contains(nodes))?;
        let arcs = (0..successors.len()).flat_map(|from| (0..nodes).map(move |to| (from, to)));
        let forbidden = arcs
            .filter(|&(from, to)| {
                from != to && !problem.domain(successors[from]).contains(to as i64)
            })
            .collect();
        let vehicles =
            count.map_or(1, |count| problem.bounds(count).1.clamp(1, nodes as i64) as usize);
        let mut network = Self {
            successors: successors.to_vec(),
            costs: Matrix::new(nodes, 0.0),
            forbidden,
            dimensions: Vec::new(),
            vehicles,
        };
        job.poll().ok()?;
        let roles = network.roles(problem);
        job.poll().ok()?;
        network.read_dimensions(problem, &roles);
        job.poll().ok()?;
        objective
            .into_iter()
            .for_each(|objective| network.read_costs(problem, &roles, objective, count));
        Some(network)
    }

    pub fn depot(&self) -> Node {
        self.costs.nodes - 1
    }

    fn roles<'p>(&self, problem: &'p Problem) -> Roles<'p> {
        let (nodes, mut roles) = (self.costs.nodes, Roles::default());
        roles
            .successors
            .extend(self.successors.iter().enumerate().map(|(node, &x)| (x, (node, 0))));
        for (expr, relation) in
            problem.constraints.iter().filter(|own| own.is_unconditional()).filter_map(linear)
        {
            if let ([(1, x), (-1, y)], Relation::Equal, Ok(constant)) =
                (&expr.terms[..], relation, i32::try_from(expr.constant))
            {
                for (known, other, shift) in [(x, y, constant.into()), (y, x, -i64::from(constant))]
                {
                    if let Some(&(node, offset)) = roles.successors.get(known) {
                        roles.successors.entry(*other).or_insert((node, offset + shift));
                    }
                }
            }
        }
        let customers = Set::from_iter(&self.successors);
        for arguments in globals(problem) {
            match arguments {
                Arguments::Lookup { items, index, value } => {
                    let Some(&(node, offset)) = roles.successors.get(&index) else { continue };
                    let item = |at: i64| {
                        if (0..items.items().len() as i64).contains(&at) {
                            items.at(at) as f64
                        } else {
                            0.0
                        }
                    };
                    roles.lookups.insert(
                        value,
                        (node, (0..nodes as i64).map(|to| item(to + offset)).collect()),
                    );
                }
                Arguments::Element { items, index, value } => {
                    let list = |&(node, offset): &(Node, i64)| {
                        Some((node, items.get(usize::try_from(offset).ok()?..)?))
                    };
                    roles.elements.extend(
                        roles.successors.get(&index).and_then(list).map(|role| (value, role)),
                    );
                }
                Arguments::Count { items, value, times }
                    if items.len() == customers.len()
                        && items.iter().all(|x| customers.contains(x)) =>
                {
                    let customer = problem
                        .value(value)
                        .and_then(|node| Node::try_from(node).ok())
                        .filter(|&node| node < self.depot());
                    roles.predecessors.extend(customer.map(|node| (times, node)));
                }
                _ => {}
            }
        }
        roles
    }

    /// Finds the constraints `sign · list[i] + transit ≤ sign · list[successor of i]`.
    fn read_dimensions(&mut self, problem: &Problem, roles: &Roles) {
        let (nodes, mut places) = (self.costs.nodes, Map::<(i64, &[Var]), usize>::default());
        for (expr, relation) in
            problem.constraints.iter().filter(|own| own.is_unconditional()).filter_map(linear)
        {
            let Some((at_successor, &(node, list))) =
                expr.terms.iter().find_map(|term| Some((*term, roles.elements.get(&term.1)?)))
            else {
                continue;
            };
            let Some(&own) = list
                .get(node)
                .filter(|_| relation != Relation::NotEqual && at_successor.0.abs() == 1)
            else {
                continue;
            };
            // Presolve has put the value of a fixed variable into the constant.
            let own_value = problem.value(own).map(|value| (-at_successor.0 * value) as f64);
            let (mut transits, mut is_understood) =
                (vec![expr.constant as f64 - own_value.unwrap_or(0.0); nodes], own_value.is_some());
            for &(coefficient, x) in expr.terms.iter().filter(|&&term| term != at_successor) {
                match roles.lookups.get(&x).filter(|lookup| lookup.0 == node) {
                    Some((_, items)) => transits
                        .iter_mut()
                        .zip(items)
                        .for_each(|(transit, item)| *transit += coefficient as f64 * item),
                    None if (coefficient, x) == (-at_successor.0, own) => is_understood = true,
                    None => transits.clear(),
                }
            }
            if !is_understood || transits.is_empty() {
                continue;
            }
            // An equation is read in the direction in which its quantity grows.
            let total = transits.iter().sum::<f64>();
            let turn = if relation == Relation::Equal
                && (total < 0.0 || total == 0.0 && at_successor.0 > 0)
            {
                -1
            } else {
                1
            };
            let sign = -turn * at_successor.0;
            let place = *places.entry((sign, list)).or_insert_with(|| {
                let window = |node: Node| match list.get(node).map(|&x| problem.bounds(x)) {
                    Some((min, max)) if sign > 0 => (min as f64, max as f64),
                    Some((min, max)) => (-max as f64, -min as f64),
                    None => (f64::MIN, f64::MAX),
                };
                self.dimensions.push(Dimension {
                    transits: Matrix::new(nodes, f64::NEG_INFINITY),
                    windows: (0..nodes).map(window).collect(),
                });
                self.dimensions.len() - 1
            });
            let row = self.dimensions[place].transits.row_mut(node);
            row.iter_mut()
                .zip(transits)
                .for_each(|(cell, transit)| *cell = cell.max(turn as f64 * transit));
        }
    }

    /// Follows the equations that define the objective down to the variables that have roles.
    fn read_costs(
        &mut self,
        problem: &Problem,
        roles: &Roles,
        objective: Objective,
        count: Option<Var>,
    ) {
        let (mut equations, mut firsts) =
            (Map::<Var, Vec<usize>>::default(), Map::<Var, (Node, Literal)>::default());
        for (place, constraint) in problem.constraints.iter().enumerate() {
            match linear(constraint) {
                Some((expr, Relation::Equal)) if constraint.is_unconditional() => {
                    expr.terms
                        .iter()
                        .for_each(|term| equations.entry(term.1).or_default().push(place));
                }
                Some((LinearExpr { terms, constant: 0 }, Relation::Equal)) if terms.len() == 1 => {
                    firsts.extend(
                        roles
                            .predecessors
                            .get(&terms[0].1)
                            .map(|&node| (constraint.holds.var(), (node, constraint.holds))),
                    );
                }
                _ => {}
            }
        }
        let (depot, mut open, mut used) =
            (self.depot(), vec![(objective.cost(1) as f64, objective.var)], Set::default());
        while let Some((weight, x)) = open.pop() {
            if let Some((node, items)) = roles.lookups.get(&x) {
                self.costs
                    .row_mut(*node)
                    .iter_mut()
                    .zip(items)
                    .for_each(|(cost, item)| *cost += weight * item);
            } else if let Some(&(node, is_first)) = firsts.get(&x) {
                self.costs.row_mut(depot)[node] +=
                    if is_first.is_positive() { weight } else { -weight };
            } else if let Some(&node) = roles.predecessors.get(&x) {
                self.costs.row_mut(depot)[node] -= weight;
            } else if count == Some(x) {
                self.costs.row_mut(depot)[..depot].iter_mut().for_each(|cost| *cost += weight);
            } else {
                let unused =
                    equations.get(&x).into_iter().flatten().filter(|place| !used.contains(*place));
                let Some(&place) = unused.max_by_key(|&&place| problem.constraints[place].size())
                else {
                    continue;
                };
                let Some((expr, _)) = linear(&problem.constraints[place]) else { continue };
                let own: f64 =
                    expr.terms.iter().filter(|term| term.1 == x).map(|term| term.0 as f64).sum();
                open.extend(
                    expr.terms
                        .iter()
                        .filter(|term| term.1 != x)
                        .map(|&(other, y)| (-weight * other as f64 / own, y)),
                );
                used.insert(place);
            }
        }
        self.costs.row_mut(depot)[depot] = 0.0;
    }
}
