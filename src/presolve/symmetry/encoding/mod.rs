//! Makes the graph of a problem. The nodes and edges of a constraint say all that it means, so whatever
//! preserves the graph preserves the solutions.
//!
//! A variable is *categorical* if its constraints only ask which of its values it has. Its values are
//! then nodes of one colour, which can trade places. The values of any other variable keep theirs.

mod globals;

use std::collections::BTreeMap;

use fd_runtime::range::Range;
use fd_runtime::{Context, Error, Literal, Var};

use super::Item;
use super::graph::{Graph, Node};
use crate::constraints::arithmetic::Function;
use crate::constraints::global::Arguments;
use crate::problem::{Kind, LinearExpr, Problem, Relation};
use crate::support::hash::Map;

/// A variable with more values is not categorical.
const MOST_VALUES: u64 = 256;

/// A node that stands for no variable, by its name and its numbers.
type Colour = (&'static str, Vec<i128>);

struct Encoder<'p> {
    problem: &'p Problem,
    /// By variable.
    is_categorical: Vec<bool>,
    /// By node. The first are those of the variables, by their index.
    colours: Vec<u32>,
    items: Items,
    links: Vec<(Node, i64, Node)>,
    palette: Map<Colour, u32>,
    value_nodes: Map<(Var, i64), Node>,
    constants: Map<i64, Node>,
}

/// By node: what a symmetry moves with it.
type Items = Vec<Option<Item>>;

/// It is `None` if the graph has too many edges.
pub(super) fn encode(
    problem: &Problem,
    objective: Option<Var>,
    most_edges: usize,
    limits: &Context,
) -> Result<Option<(Graph, Items)>, Error> {
    if problem.size() > most_edges as u64 {
        return Ok(None);
    }
    let mut own = Encoder::new(problem, objective, limits)?;
    for constraint in &problem.constraints {
        for (condition, is_positive) in [(constraint.holds, true), (constraint.fails, false)] {
            let before = own.links.len();
            if before + own.edge_estimate(&constraint.kind) > most_edges {
                return Ok(None);
            } else if condition != Literal::FALSE {
                own.add_constraint(&constraint.kind, condition, is_positive);
                limits.poll(100 * (own.links.len() - before))?;
            }
        }
    }
    Ok(Some((Graph::new(own.colours, &own.links, limits)?, own.items)))
}

/// The variables of which a constraint only asks which values they have, and its others.
fn split_vars(kind: &Kind) -> Option<(Vec<Var>, Vec<Var>)> {
    Some(match kind {
        Kind::Member(x, _) => (vec![*x], Vec::new()),
        Kind::Linear(expr, relation) => match expr.terms[..] {
            [(_, x)] => (vec![x], Vec::new()),
            [(1, x), (-1, y)] if *relation != Relation::AtMost && expr.constant == 0 => {
                (vec![x, y], Vec::new())
            }
            _ => return None,
        },
        Kind::Global(global) => match global.arguments() {
            Arguments::AllDifferent { vars, .. }
            | Arguments::AllDifferentExcept { vars, .. }
            | Arguments::Table { vars, .. } => (vars.to_vec(), Vec::new()),
            Arguments::Count { items, value, times } => ([items, &[value]].concat(), vec![times]),
            Arguments::NValue { vars, count } => (vars.to_vec(), vec![count]),
            Arguments::GlobalCardinality { vars, counts: others, .. }
            | Arguments::BinPacking { bins: vars, loads: others, .. } => {
                (vars.to_vec(), others.to_vec())
            }
            Arguments::Element { items, index, value } => (vec![index], [items, &[value]].concat()),
            Arguments::Lookup { index, value, .. } => (vec![index], vec![value]),
            _ => return None,
        },
        _ => return None,
    })
}

fn numbers(all: impl IntoIterator<Item: TryInto<i128>>) -> Vec<i128> {
    all.into_iter().filter_map(|number| number.try_into().ok()).collect()
}

impl<'p> Encoder<'p> {
    fn new(problem: &'p Problem, objective: Option<Var>, limits: &Context) -> Result<Self, Error> {
        let (mut is_categorical, mut is_used) =
            (vec![true; problem.var_count()], vec![false; problem.var_count()]);
        for constraint in &problem.constraints {
            limits.poll(32 * constraint.size())?;
            constraint.for_each_var(|x| is_used[x.index()] = true);
            let mut order = |x: Var| is_categorical[x.index()] = false;
            [constraint.holds, constraint.fails].iter().for_each(|literal| order(literal.var()));
            match Self::split_narrow(problem, &constraint.kind) {
                Some((_, others)) => others.into_iter().for_each(order),
                None => constraint.kind.for_each_var(order),
            }
        }
        let (colours, items) =
            (vec![u32::MAX; problem.var_count()], vec![None; problem.var_count()]);
        let (links, palette, value_nodes, constants) = Default::default();
        let mut own = Self {
            problem,
            is_categorical,
            colours,
            items,
            links,
            palette,
            value_nodes,
            constants,
        };
        for x in problem.vars() {
            limits.poll(100)?;
            let is_moved = is_used[x.index()] && Some(x) != objective && problem.value(x).is_none();
            own.is_categorical[x.index()] &= is_moved;
            let colour = if own.is_categorical[x.index()] {
                ("categorical variable", Vec::new())
            } else if is_moved {
                own.items[x.index()] = Some(Item::Var(x));
                ("variable", numbers(problem.domain(x).intervals().flat_map(<[i64; 2]>::from)))
            } else {
                ("unmoved variable", numbers([x.index()]))
            };
            own.colours[x.index()] = own.colour(colour);
            if own.is_categorical[x.index()] {
                problem.domain(x).values().for_each(|value| _ = own.value_node(x, value));
            }
        }
        Ok(own)
    }

    /// [`split_vars`], if each of the former has few enough values.
    fn split_narrow(problem: &Problem, kind: &Kind) -> Option<(Vec<Var>, Vec<Var>)> {
        split_vars(kind)
            .filter(|(vars, _)| vars.iter().all(|&x| problem.domain(x).size() <= MOST_VALUES))
    }

    /// The variables whose values are the neighbours of a constraint, if it is encoded so.
    fn by_value(&self, kind: &Kind) -> Option<Vec<Var>> {
        let (vars, _) = Self::split_narrow(self.problem, kind)?;
        vars.iter().any(|x| self.is_categorical[x.index()]).then_some(vars)
    }

    fn edge_estimate(&self, kind: &Kind) -> usize {
        match kind {
            Kind::Global(global) => match (global.arguments(), self.by_value(kind)) {
                (Arguments::Table { vars, table }, _) => vars.len() * table.all_rows().count(),
                (_, Some(vars)) => {
                    vars.iter().map(|&x| self.problem.domain(x).size() as usize).sum()
                }
                _ => global.vars.len(),
            },
            _ => 0,
        }
    }

    fn colour(&mut self, colour: Colour) -> u32 {
        let next = self.palette.len() as u32;
        *self.palette.entry(colour).or_insert(next)
    }

    fn add_node(&mut self, name: &'static str, numbers: Vec<i128>) -> Node {
        let colour = self.colour((name, numbers));
        self.colours.push(colour);
        self.items.push(None);
        self.colours.len() as Node - 1
    }

    /// A node that is a part of the constraint of another.
    fn add_part(&mut self, whole: Node, name: &'static str, numbers: Vec<i128>) -> Node {
        let part = self.add_node(name, numbers);
        self.links.push((whole, 0, part));
        part
    }

    /// The fixed variables of one value share a node.
    fn var_node(&mut self, x: Var) -> Node {
        let Some(value) = self.problem.value(x) else { return x.index() as Node };
        let node = self
            .constants
            .get(&value)
            .copied()
            .unwrap_or_else(|| self.add_node("constant", numbers([value])));
        *self.constants.entry(value).or_insert(node)
    }

    fn value_node(&mut self, x: Var, value: i64) -> Node {
        if self.problem.value(x).is_some() {
            return self.var_node(x);
        } else if let Some(&node) = self.value_nodes.get(&(x, value)) {
            return node;
        }
        let is_moved = self.is_categorical[x.index()];
        let node = self.add_part(x.index() as Node, "value", numbers((!is_moved).then_some(value)));
        self.items[node as usize] = is_moved.then_some(Item::Value(x, value));
        *self.value_nodes.entry((x, value)).or_insert(node)
    }

    fn link(&mut self, node: Node, label: i64, x: Var) {
        let other = self.var_node(x);
        self.links.push((node, label, other));
    }

    fn link_value(&mut self, node: Node, label: i64, x: Var, value: i64) {
        let other = self.value_node(x, value);
        self.links.push((node, label, other));
    }

    /// Links variables by their places in a list.
    fn link_in_order(&mut self, node: Node, vars: &[Var]) {
        (1..).zip(vars).for_each(|(place, &x)| self.link(node, place, x));
    }

    /// The node of a constraint that holds if `condition` is true. The label 0 leads to its parts and its condition.
    fn add_head(&mut self, name: &'static str, numbers: Vec<i128>, condition: Literal) -> Node {
        let head = self.add_node(name, numbers);
        if condition != Literal::TRUE {
            let part = self.add_part(head, "condition", Vec::new());
            self.link(part, if condition.is_positive() { 1 } else { -1 }, condition.var());
        }
        head
    }

    /// Adds that `condition` implies the kind if it `is_positive`, and else its negation.
    fn add_constraint(&mut self, kind: &Kind, condition: Literal, is_positive: bool) {
        let mut head = |own: &mut Self, name, mut all: Vec<i128>| {
            all.push(is_positive.into());
            own.add_head(name, all, condition)
        };
        match (kind, self.by_value(kind).as_deref()) {
            (Kind::Member(_, set), Some(&[x])) => {
                self.add_values(x, condition, |value| set.contains(value) == is_positive)
            }
            (Kind::Linear(expr, relation), Some(&[x])) => self.add_values(x, condition, |value| {
                relation.holds(i128::from(expr.terms[0].0) * i128::from(value) + expr.constant)
                    == is_positive
            }),
            (Kind::Linear(_, relation), Some(vars)) => {
                let name =
                    if (*relation == Relation::Equal) == is_positive { "equal" } else { "unequal" };
                let head = self.add_head(name, Vec::new(), condition);
                self.add_value_parts(head, vars, |_| 1, |_, _, _| {});
            }
            (Kind::Linear(expr, relation), None) => {
                let (expr, relation) = if is_positive {
                    (expr.clone(), *relation)
                } else {
                    expr.clone().opposite(*relation)
                };
                // An equation has no sign, so it is stated with both.
                let negated = (relation != Relation::AtMost).then(|| expr.clone().negated());
                for LinearExpr { terms, constant } in negated.into_iter().chain([expr]) {
                    let head = self.add_head("linear", vec![relation as i128, constant], condition);
                    terms.into_iter().for_each(|(coefficient, x)| self.link(head, coefficient, x));
                }
            }
            (Kind::Member(x, set), _) => {
                let head =
                    head(self, "member", numbers(set.intervals().flat_map(<[i64; 2]>::from)));
                self.link(head, 1, *x);
            }
            (Kind::Clause(literals), _) => {
                let head = head(self, "clause", Vec::new());
                literals.iter().for_each(|own| {
                    self.link(head, if own.is_positive() { 1 } else { -1 }, own.var())
                });
            }
            (Kind::Function(own), _) => {
                let head = head(self, "function", vec![own.function as i128, own.offset.into()]);
                let commutes = matches!(
                    own.function,
                    Function::Min | Function::Max | Function::Product | Function::Distance
                );
                self.link_in_order(head, &[own.result, own.arguments[0]]);
                self.link(head, if commutes && own.offset == 0 { 2 } else { 3 }, own.arguments[1]);
            }
            (Kind::Global(global), Some(vars)) => {
                self.add_global_by_value(global.arguments(), vars, &mut head)
            }
            (Kind::Global(global), None) => {
                self.add_global(global.arguments(), &global.vars, &mut head)
            }
            (Kind::Indexical(_) | Kind::Opaque(_), _) => {
                let (head, mut vars) =
                    (head(self, "opaque", numbers([self.colours.len()])), Vec::new());
                kind.for_each_var(|x| vars.push(x));
                self.link_in_order(head, &vars);
            }
        }
    }

    /// Adds that `condition` implies that `x` has a value which passes a test.
    fn add_values(&mut self, x: Var, condition: Literal, test: impl Fn(i64) -> bool) {
        let (allowed, forbidden): (Vec<_>, Vec<_>) =
            self.problem.domain(x).values().partition(|&value| test(value));
        let (name, values) = if allowed.len() <= forbidden.len() {
            ("allowed", allowed)
        } else {
            ("forbidden", forbidden)
        };
        let head = self.add_head(name, Vec::new(), condition);
        values.into_iter().for_each(|value| self.link_value(head, 1, x, value));
    }

    /// Adds a part for each value that some of `vars` have. It is linked to that value of each, with a
    /// label by the variable's place, and `finish` can link it further.
    fn add_value_parts(
        &mut self,
        head: Node,
        vars: &[Var],
        label: impl Fn(usize) -> i64,
        finish: impl Fn(&mut Self, Node, i64),
    ) -> BTreeMap<i64, Node> {
        let mut parts = BTreeMap::new();
        vars.iter()
            .flat_map(|&x| self.problem.domain(x).values())
            .for_each(|value| _ = parts.insert(value, 0));
        for (&value, part) in &mut parts {
            *part = self.add_part(head, "value of a constraint", Vec::new());
            finish(self, *part, value);
        }
        for (place, &x) in vars.iter().enumerate() {
            self.problem
                .domain(x)
                .values()
                .for_each(|value| self.link_value(parts[&value], label(place), x, value));
        }
        parts
    }
}
