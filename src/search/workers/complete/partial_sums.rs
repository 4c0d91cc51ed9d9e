//! Gives the parts of long sums variables of their own (Abío and Stuckey, 2012).
//!
//! A nogood can only name variables. Without these it must say which of the terms are large, and
//! is of no use where the same total comes about in another way. The terms are summed in a balanced
//! tree, in the order of their variables, since neighbours in a model tend to constrain each other.
//! That is done for the sums and the counts that make up the objective.

use fd_runtime::{Error, Literal, Model, Var};

use crate::constraints::global::{Arguments, post_definition};
use crate::constraints::linear::{Relation, Sum};
use crate::problem::{Global, Kind, LinearExpr};
use crate::search::cdcl::Solver;
use crate::search::shared::Shared;
use crate::support::gcd::gcd;
use crate::support::hash::Set;

type Term = (i64, Var);

/// A sum whose terms can be larger than this together is left alone.
const LARGEST: i128 = 1 << 50;

/// Requires the fixpoint of the root.
pub(super) fn add(solver: &mut Solver, shared: Shared) -> Result<(), Error> {
    let (problem, parameters) = (&shared.presolved.problem, shared.job.parameters());
    let mut open = Vec::from_iter(problem.constraints.iter().filter(|own| own.is_unconditional()));
    let mut results = Set::from_iter(shared.objective().map(|objective| objective.var));
    let mut room = parameters.most_summed_terms;
    for depth in 0..parameters.summed_depth {
        let (mut parts, mut others) = (Set::default(), Vec::new());
        for constraint in open {
            solver.counters.effort += constraint.size() as u64;
            let is_long = (parameters.fewest_summed_terms..room).contains(&constraint.size());
            let is_result =
                |term: &&Term| results.contains(&term.1) && (depth == 0 || term.0.abs() == 1);
            if let Kind::Linear(expr, relation) = &constraint.kind
                && (*relation == Relation::Equal || *relation == Relation::AtMost && depth == 0)
                && let Some(&result) = expr.terms.iter().find(is_result)
            {
                // A 0/1 term is a decision, and an equation that has it does not define it.
                let terms = expr.terms.iter().filter(|&&term| term != result).map(|term| term.1);
                parts.extend(terms.filter(|&x| solver.kernel.context().size(x) > 2));
                if !is_long {
                    continue;
                }
                split_sum(solver, (expr, *relation), result, parameters.most_summed_values)?;
            } else if let Kind::Global(global) = &constraint.kind
                && solver.prover.is_none()
                && matches!(global.arguments(), Arguments::Count { times, .. } if is_long && results.contains(&times))
            {
                split_count(solver, global)?;
            } else {
                others.push(constraint);
                continue;
            }
            room -= constraint.size();
            solver.restart(shared.job)?;
        }
        (open, results) = (others, parts);
    }
    Ok(())
}

fn split_sum(
    solver: &mut Solver,
    (expr, relation): (&LinearExpr, Relation),
    result: Term,
    most_values: u64,
) -> Result<(), Error> {
    let cx = solver.kernel.context();
    let size = |&(coefficient, x): &Term| {
        i128::from(coefficient.abs()) * i128::from(cx.max(x).max(-cx.min(x)).max(1))
    };
    let narrow = expr.terms.iter().filter(|term| cx.size(term.1) <= most_values).count();
    if 2 * narrow < expr.terms.len()
        || expr.terms.iter().map(size).fold(0, i128::saturating_add) > LARGEST
    {
        return Ok(());
    }
    let (terms, rest): (_, Vec<_>) =
        expr.terms.iter().partition(|&&term| term != result && !cx.is_fixed(term.1));
    post_tree(solver, terms, (LinearExpr::new(rest, expr.constant), relation))
}

/// The operands of a count are its value, its result and its items.
fn split_count(solver: &mut Solver, Global { definition, vars }: &Global) -> Result<(), Error> {
    let mut count = |items: &[Var]| {
        solver.define((0, items.len() as i64), |model, times| {
            let operands = [&[vars[0], times], items].concat();
            post_definition(model, definition, &operands, (Literal::TRUE, Literal::FALSE), None)
        })
    };
    let terms = vars[2..].chunks(2).map(|items| count(items).map(|times| (1, times)));
    let terms = terms.collect::<Result<_, _>>()?;
    post_tree(solver, terms, (LinearExpr::new([(-1, vars[1])], 0), Relation::Equal))
}

/// Posts that the terms and the `rest` together are in a relation to 0.
fn post_tree(
    solver: &mut Solver,
    mut terms: Vec<Term>,
    (mut rest, relation): (LinearExpr, Relation),
) -> Result<(), Error> {
    while terms.len() > 2 {
        terms = terms.chunks(2).map(|pair| define_sum(solver, pair)).collect::<Result<_, _>>()?;
    }
    rest.terms.extend(terms);
    solver.extend(&mut |model| post(model, &rest.terms, rest.constant, relation))
}

fn post(
    model: &mut Model,
    terms: &[Term],
    constant: i128,
    relation: Relation,
) -> Result<(), Error> {
    Sum::of_terms(terms.iter().copied(), constant).reify(
        model,
        relation,
        Literal::TRUE,
        Literal::FALSE,
    )
}

/// A term that equals the sum of one or two.
fn define_sum(solver: &mut Solver, terms: &[Term]) -> Result<Term, Error> {
    let &[(a, x), (b, y)] = terms else { return Ok(terms[0]) };
    let (cx, divisor) = (solver.kernel.context(), gcd(a, b) * a.signum());
    let terms = [(a / divisor, x), (b / divisor, y)];
    let [first, second] = terms.map(|(coefficient, x)| {
        let [low, high] = [cx.min(x), cx.max(x)].map(|end| coefficient * end);
        (low.min(high), low.max(high))
    });
    let sum = solver.define((first.0 + second.0, first.1 + second.1), |model, sum| {
        post(model, &[terms[0], terms[1], (-1, sum)], 0, Relation::Equal)
    })?;
    Ok((divisor, sum))
}
