//! Replaces the constraints that are Rust code: an indexical by its meaning, and what has none by a table.
//!
//! A table is found by running the propagators alone on every assignment of their variables, within
//! the present domains of the store. A propagator that watches only one variable is a part of some
//! larger constraint, as a closure is, so all such are tabulated together.

use std::sync::Arc;

use fd_runtime::{Error, Kernel, Literal, Var};

use crate::constraints::global::Table;
use crate::problem::{Builder, Constraint, Global, Kind, Lowered, Opaque, Problem};

/// The most assignments that are tried for one table.
const MOST_TUPLES: u64 = 1 << 16;
/// The effort after which the propagation of one assignment is taken to creep.
const EFFORT: u64 = 1 << 20;

/// Propagators that are tabulated together.
struct Group {
    /// One of their constraints, to be named in an error.
    first: Constraint,
    ids: Vec<u32>,
    vars: Vec<Var>,
}

impl Group {
    fn of(members: &[(Constraint, Arc<Opaque>)]) -> Option<Self> {
        let mut ids = Vec::from_iter(members.iter().flat_map(|own| own.1.ids.clone()));
        let mut vars = Vec::from_iter(members.iter().flat_map(|own| own.1.vars.iter().copied()));
        ids.sort_unstable();
        vars.sort_unstable();
        vars.dedup();
        Some(Self { first: members.first()?.0.clone(), ids, vars })
    }

    fn is_small(&self, store: &Kernel) -> bool {
        self.vars.iter().map(|&x| store.size(x)).fold(1, u64::saturating_mul) <= MOST_TUPLES
    }
}

pub(super) fn replace_code(builder: &mut Builder, store: &Kernel) -> Result<(), Error> {
    let mut code = Vec::new();
    for constraint in std::mem::take(&mut builder.problem.constraints) {
        builder.origin = constraint.origin;
        match &constraint.kind {
            Kind::Indexical(indexical) => {
                if indexical.lower(builder, constraint.holds, constraint.fails) == Lowered::Partly {
                    code.push((constraint.clone(), indexical.as_opaque(&constraint).into()));
                }
            }
            Kind::Opaque(opaque) => code.push((constraint.clone(), opaque.clone())),
            _ => builder.problem.constraints.push(constraint),
        }
    }
    if code.is_empty() {
        return Ok(());
    } else if store.status().is_err() {
        builder.require(false.into());
        return Ok(());
    }
    // The propagators will run within the present domains, and those that have retired rely on them.
    let vars = Vec::from_iter(store.context().vars().filter(|&x| builder.problem.has(x)));
    vars.iter().try_for_each(|&x| builder.problem.narrow(x, &store.domain(x)))?;
    code.retain(|own| !own.1.ids.clone().all(|id| store.is_retired(id)));
    let (parts, whole): (Vec<_>, Vec<_>) =
        code.into_iter().partition(|own| own.1.is_handwritten && own.1.vars.len() < 2);
    let together = Group::of(&[&parts[..], &whole[..]].concat())
        .filter(|all| !parts.is_empty() && all.is_small(store));
    let groups = match together {
        Some(all) => vec![all],
        None => whole.chunks(1).chain([&parts[..]]).filter_map(Group::of).collect(),
    };
    for mut group in groups {
        let rows = tabulate(builder.problem, store, &vars, &mut group)?;
        builder.origin = group.first.origin;
        let table = Table::new(group.vars.len(), rows)?;
        builder.push(Kind::Global(Global::new(table, group.vars)), Literal::TRUE, Literal::FALSE);
    }
    Ok(())
}

/// The assignments that a group accepts. It gains any of the `others` that it is seen to narrow.
fn tabulate(
    problem: &Problem,
    store: &Kernel,
    others: &[Var],
    group: &mut Group,
) -> Result<Vec<Vec<i64>>, Error> {
    let origin = problem.origin(&group.first);
    let refusal = Error::Opaque {
        file: origin.map_or("", |own| own.file()),
        line: origin.map_or(0, |own| own.line()),
    };
    'again: while group.is_small(store) {
        let (mut kernel, mut rows) = (Kernel::new(), Vec::new());
        problem.declare_with(&mut kernel, store, &group.ids)?;
        kernel.stop_observing();
        let domains = Vec::from_iter(group.vars.iter().map(|&x| Vec::from_iter(store.values(x))));
        for mut number in 0..domains.iter().map(Vec::len).product() {
            let mut digit =
                |values: &Vec<i64>| (values[number % values.len()], number /= values.len()).0;
            let row = Vec::from_iter(domains.iter().map(&mut digit));
            store.context().poll(64 + others.len())?;
            let mark = kernel.mark();
            let fixed = kernel.narrow(|cx| {
                group.vars.iter().zip(&row).try_for_each(|(&x, &value)| cx.fix(x, value))
            });
            match fixed.and_then(|()| kernel.propagate(EFFORT)) {
                Ok(_) | Err(Error::Inconsistent) => {}
                Err(error) => return Err(error),
            }
            let has_changed = |&&x: &&Var| {
                kernel.context().bounds(x) != store.context().bounds(x)
                    || kernel.size(x) != store.size(x)
            };
            if let Some(&x) = others.iter().filter(has_changed).find(|x| !group.vars.contains(x)) {
                group.vars.push(x);
                continue 'again;
            }
            rows.extend(kernel.status().is_ok().then_some(row));
            kernel.undo(mark)?;
        }
        return Ok(rows);
    }
    Err(refusal)
}
