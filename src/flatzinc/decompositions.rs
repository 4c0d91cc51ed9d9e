//! Each global constraint as a formula over comparisons, for solvers that read only standard FlatZinc.
//!
//! They are written to be plainly right, also when negated. How well they propagate is the other
//! solver's affair.

use fd_runtime::{Error, Var};

use crate::constraints::arithmetic::Function;
use crate::constraints::global::{Arguments, Automaton, Tasks, check_size, pairs};
use crate::problem::{Builder, Formula, LinearExpr};

const TOO_LARGE: &str = "the decomposition of a global constraint into standard predicates";

fn is(x: Var, value: usize) -> Formula {
    Formula::equal(x, value as i64)
}

/// `start + length + gap ≤ next`
fn ends_by(start: Var, length: Var, gap: i64, next: Var) -> Formula {
    Formula::at_most(LinearExpr::new([(1, start), (1, length)], gap), next)
}

/// Each variable is an index into a list of this length.
fn are_indices(vars: &[Var], len: usize) -> Formula {
    Formula::all(vars.iter().map(|&x| Formula::within(x, 0, len as i64 - 1)))
}

fn are_natural(vars: &[Var]) -> Formula {
    Formula::all(vars.iter().map(|&x| Formula::at_most(0, x)))
}

fn differ(vars: &[Var], exception: Option<i64>) -> Formula {
    let is_excepted = |x: Var| exception.map_or(false.into(), |value| Formula::equal(x, value));
    Formula::all(
        pairs(vars.len())
            .map(|(i, j)| Formula::equal(vars[i], vars[j]).implies(is_excepted(vars[i]))),
    )
}

/// The sum of the weights of the formulas that are true.
fn weight(
    builder: &mut Builder,
    parts: impl IntoIterator<Item = (i64, Formula)>,
) -> Result<LinearExpr, Error> {
    let mut sum = LinearExpr::default();
    for (weight, formula) in parts {
        sum.add(weight.into(), &builder.literal(formula).into())?;
    }
    Ok(sum)
}

fn count(
    builder: &mut Builder,
    items: &[Var],
    value: LinearExpr,
    times: Var,
) -> Result<Formula, Error> {
    let total = weight(builder, items.iter().map(|&x| (1, Formula::equal(x, value.clone()))))?;
    Ok(Formula::equal(total, times))
}

fn element(builder: &mut Builder, items: &[Var], index: Var, value: Var) -> Result<Formula, Error> {
    if items.is_empty() {
        return Ok(false.into());
    }
    Ok(Formula::all([
        are_indices(&[index], items.len()),
        Formula::equal(builder.element(items, index)?, value),
    ]))
}

/// The formula that every node comes to the node after the last. `ends` says which nodes go there
/// directly, whatever their successor is. Each step doubles the distance that it looks ahead
/// (Wyllie's pointer jumping, 1979).
fn all_reach_the_end(
    builder: &mut Builder,
    successors: &[Var],
    ends: Vec<Formula>,
) -> Result<Formula, Error> {
    let (end, mut ahead) = (successors.len(), Vec::new());
    for (&next, is_end) in successors.iter().zip(ends) {
        let jump = weight(builder, [(end as i64, is_end)])?;
        let either = vec![builder.clamp(next, 0, end as i64)?, builder.var(jump)?];
        ahead.push(builder.extremum(1, either)?);
    }
    ahead.push(builder.var(end as i64)?);
    for _ in 0..end.next_power_of_two().ilog2() {
        ahead =
            ahead.iter().map(|&node| builder.element(&ahead, node)).collect::<Result<_, _>>()?;
    }
    Ok(Formula::all(ahead.into_iter().map(|node| is(node, end))))
}

/// The successors are a permutation, and each node comes to one of those in `ends`.
fn tours(builder: &mut Builder, successors: &[Var], ends: Vec<Formula>) -> Result<Formula, Error> {
    let reach = all_reach_the_end(builder, successors, ends)?;
    Ok(Formula::all([are_indices(successors, successors.len()), differ(successors, None), reach]))
}

/// For each place, a literal for whether one of the formulas before it is true.
fn any_before(builder: &mut Builder, formulas: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
    let mut so_far = Formula::from(false);
    let next = |formula| {
        let after = Formula::Literal(builder.literal(Formula::any([so_far.clone(), formula])));
        std::mem::replace(&mut so_far, after)
    };
    formulas.into_iter().map(next).collect()
}

impl Tasks<'_> {
    fn are_valid(self) -> Formula {
        Formula::all([
            are_natural(self.lengths),
            are_indices(self.presences.unwrap_or_default(), 2),
        ])
    }

    fn is_present(self, task: usize) -> Formula {
        self.presences.map_or(true.into(), |presences| is(presences[task], 1))
    }

    fn takes_time(self, task: usize) -> Formula {
        Formula::all([self.is_present(task), Formula::at_most(1, self.lengths[task])])
    }

    fn precedes(self, first: usize, gap: i64, second: usize) -> Formula {
        ends_by(self.starts[first], self.lengths[first], gap, self.starts[second])
    }
}

/// The load is highest when some task starts.
fn cumulative(
    builder: &mut Builder,
    tasks: Tasks,
    demands: &[Var],
    capacity: Var,
) -> Result<Formula, Error> {
    let mut parts = vec![tasks.are_valid(), are_natural(demands), are_natural(&[capacity])];
    for task in 0..demands.len() {
        let mut load = LinearExpr::default();
        for (other, &demand) in demands.iter().enumerate() {
            let has_begun = Formula::at_most(tasks.starts[other], tasks.starts[task]);
            let is_running =
                Formula::all([tasks.is_present(other), has_begun, !tasks.precedes(other, 0, task)]);
            let is_running = LinearExpr::from(builder.literal(is_running));
            match builder.problem.value(demand) {
                Some(demand) => load.add(demand.into(), &is_running)?,
                None => {
                    let factors = [builder.var(is_running)?, demand];
                    load.add(1, &builder.function(Function::Product, factors)?.into())?;
                }
            }
        }
        parts.push(Formula::at_most(load, capacity));
    }
    Ok(Formula::all(parts))
}

/// A literal for each state at each position says whether some path of the automaton is there.
fn regular(builder: &mut Builder, vars: &[Var], automaton: &Automaton) -> Formula {
    let mut reached = Vec::from_iter(
        (0..automaton.state_count()).map(|state| Formula::from(state == automaton.start_state())),
    );
    for &x in vars {
        let mut ways = vec![Vec::new(); reached.len()];
        for (from, symbol, to) in automaton.triples() {
            ways[to].push(Formula::all([reached[from].clone(), Formula::equal(x, symbol)]));
        }
        reached = ways
            .into_iter()
            .map(|ways| Formula::Literal(builder.literal(Formula::any(ways))))
            .collect();
    }
    Formula::any(automaton.accepting_states().map(|state| reached[state].clone()))
}

/// About how many comparisons a decomposition has, if that can be far more than its arguments.
fn size(arguments: Arguments) -> (usize, usize) {
    match arguments {
        Arguments::AllDifferent { vars, .. }
        | Arguments::AllDifferentExcept { vars, .. }
        | Arguments::Circuit(vars)
        | Arguments::Cumulative { demands: vars, .. }
        | Arguments::Diffn { xs: vars, .. }
        | Arguments::Inverse { forward: vars, .. }
        | Arguments::NoOverlap { tasks: Tasks { starts: vars, .. }, .. }
        | Arguments::NValue { vars, .. }
        | Arguments::Routes { successors: vars, .. }
        | Arguments::Subcircuit(vars) => (vars.len(), vars.len()),
        Arguments::BinPacking { bins, loads, .. } => (bins.len(), loads.len()),
        Arguments::GlobalCardinality { vars, values, .. }
        | Arguments::ValuePrecedence { vars, values } => (vars.len(), values.len()),
        Arguments::Regular { vars, automaton } => (vars.len(), automaton.triples().count()),
        Arguments::SlidingSum { vars, window, .. } => (vars.len(), window.min(vars.len())),
        _ => (0, 0),
    }
}

/// The formula that is true exactly when the constraint holds.
pub(super) fn decompose(builder: &mut Builder, arguments: Arguments) -> Result<Formula, Error> {
    let (rows, columns) = size(arguments);
    check_size(rows as u128 * columns as u128, TOO_LARGE)?;
    Ok(match arguments {
        Arguments::AllDifferent { vars, .. } => differ(vars, None),
        Arguments::AllDifferentExcept { vars, value } => differ(vars, Some(value)),
        Arguments::Alternative(tasks @ Tasks { starts, lengths, presences }) => {
            let presences = presences.unwrap_or_default();
            let chosen = LinearExpr::new(presences[1..].iter().map(|&x| (1, x)), 0);
            let agrees = |option: usize| {
                Formula::all([starts, lengths].map(|list| Formula::equal(list[0], list[option])))
            };
            let options =
                (1..starts.len()).map(|option| tasks.is_present(option).implies(agrees(option)));
            Formula::all(
                [tasks.are_valid(), Formula::equal(chosen, presences[0])]
                    .into_iter()
                    .chain(options),
            )
        }
        Arguments::BinPacking { bins, sizes, loads } => {
            let mut parts = vec![are_indices(bins, loads.len())];
            for (bin, &load) in loads.iter().enumerate() {
                parts.push(Formula::equal(
                    weight(builder, sizes.iter().zip(bins).map(|(&size, &x)| (size, is(x, bin))))?,
                    load,
                ));
            }
            Formula::all(parts)
        }
        Arguments::Circuit(successors) => tours(
            builder,
            successors,
            (0..successors.len()).map(|node| (node == 0).into()).collect(),
        )?,
        Arguments::Count { items, value, times } => count(builder, items, value.into(), times)?,
        Arguments::Cumulative { tasks, demands, capacity } => {
            cumulative(builder, tasks, demands, capacity)?
        }
        Arguments::Diffn { xs, ys, widths, heights } => {
            let is_apart = |(i, j): (usize, usize)| {
                let sides = [(i, j), (j, i), (i, i), (j, j)].into_iter();
                Formula::any(sides.flat_map(|(a, b)| {
                    [ends_by(xs[a], widths[a], 0, xs[b]), ends_by(ys[a], heights[a], 0, ys[b])]
                }))
            };
            Formula::all(
                [are_natural(widths), are_natural(heights)]
                    .into_iter()
                    .chain(pairs(xs.len()).map(is_apart)),
            )
        }
        Arguments::DomainSum { weights, vars } => {
            Formula::equal(LinearExpr::new(weights.iter().copied().zip(vars.iter().copied()), 0), 0)
        }
        Arguments::Element { items, index, value } => element(builder, items, index, value)?,
        Arguments::Element2d { cells: [], .. } => false.into(),
        Arguments::Element2d { cells, height, width, row, column, value } => {
            let [down, across] = [(row, height), (column, width)]
                .map(|(x, len)| builder.clamp(x, 0, len as i64 - 1));
            let index = builder.var(LinearExpr::new([(width as i64, down?), (1, across?)], 0))?;
            Formula::all([
                are_indices(&[row], height),
                are_indices(&[column], width),
                element(builder, cells, index, value)?,
            ])
        }
        Arguments::Extremum { sign, items, result } => {
            let Some((&first, rest)) = items.split_first() else { return Ok(false.into()) };
            Formula::equal(
                rest.iter()
                    .try_fold(first, |so_far, &x| builder.extremum(sign, vec![so_far, x]))?,
                result,
            )
        }
        Arguments::GlobalCardinality { vars, values, counts } => {
            let each = values
                .iter()
                .zip(counts)
                .map(|(&value, &times)| count(builder, vars, value.into(), times));
            Formula::all(each.collect::<Result<Vec<_>, _>>()?)
        }
        Arguments::Inverse { forward, backward } => {
            let undoes = |(i, &x): (usize, &Var)| {
                Formula::any(
                    backward.iter().enumerate().map(|(j, &y)| Formula::all([is(x, j), is(y, i)])),
                )
            };
            Formula::all(forward.iter().enumerate().map(undoes))
        }
        Arguments::Lex { left, right, is_strict } => {
            left.iter().zip(right).rfold((!is_strict).into(), |rest, (&x, &y)| {
                let rest = Formula::Literal(builder.literal(rest));
                Formula::all([Formula::at_most(x, y), Formula::at_most(y, x).implies(rest)])
            })
        }
        Arguments::Lookup { items, index, value } => {
            let items =
                items.items().map(|item| builder.var(item)).collect::<Result<Vec<_>, _>>()?;
            element(builder, &items, index, value)?
        }
        Arguments::NoOverlap { tasks, setups } => {
            let precedes =
                |a: usize, b: usize| tasks.precedes(a, setups.get(a).map_or(0, |row| row[b]), b);
            let is_apart = |(i, j)| {
                Formula::any([
                    !tasks.takes_time(i),
                    !tasks.takes_time(j),
                    precedes(i, j),
                    precedes(j, i),
                ])
            };
            Formula::all(
                [tasks.are_valid()].into_iter().chain(pairs(tasks.starts.len()).map(is_apart)),
            )
        }
        Arguments::NValue { vars, count } => {
            let is_new = |place: usize| {
                (1, Formula::all(vars[..place].iter().map(|&x| !Formula::equal(x, vars[place]))))
            };
            Formula::equal(weight(builder, (0..vars.len()).map(is_new))?, count)
        }
        Arguments::Regular { vars, automaton } => regular(builder, vars, automaton),
        Arguments::Routes { successors, count: times } => {
            let depot = successors.len();
            let reach = all_reach_the_end(builder, successors, vec![false.into(); depot])?;
            let returns = count(builder, successors, (depot as i64).into(), times)?;
            Formula::all([
                are_indices(successors, depot + 1),
                differ(successors, Some(depot as i64)),
                returns,
                reach,
            ])
        }
        Arguments::SlidingSum { vars, window, least, most } => {
            Formula::all(vars.windows(window).flat_map(|own| {
                let sum = LinearExpr::new(own.iter().map(|&x| (1, x)), 0);
                [Formula::at_most(least, sum.clone()), Formula::at_most(sum, most)]
            }))
        }
        Arguments::Subcircuit(successors) => {
            let is_visited =
                Vec::from_iter(successors.iter().enumerate().map(|(node, &next)| !is(next, node)));
            // The tour ends at its first node, and a node that it skips is a tour of its own.
            let ends = any_before(builder, is_visited.clone()).into_iter().zip(is_visited);
            tours(
                builder,
                successors,
                ends.map(|(is_later, is_visited)| Formula::any([!is_later, !is_visited])).collect(),
            )?
        }
        Arguments::Table { vars, table } => Formula::any(table.all_rows().map(|row| {
            Formula::all(vars.iter().zip(row).map(|(&x, &value)| Formula::equal(x, value)))
        })),
        Arguments::ValuePrecedence { vars, values } => {
            let mut parts = Vec::new();
            for pair in values.windows(2).filter(|pair| pair[0] != pair[1]) {
                let has_occurred =
                    any_before(builder, vars.iter().map(|&x| Formula::equal(x, pair[0])));
                parts.extend(
                    vars.iter()
                        .zip(has_occurred)
                        .map(|(&x, earlier)| Formula::equal(x, pair[1]).implies(earlier)),
                );
            }
            Formula::all(parts)
        }
    })
}
