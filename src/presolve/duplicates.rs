//! Merges constraints that say the same, which is common subexpression elimination for a flat problem.
//!
//! Of two reifications of one constraint, the second is replaced by a link to the literal of the
//! first. Of two applications of a function to the same arguments, the second becomes an equation
//! between the results. The next pass of `simplify` then eliminates a variable.

use std::collections::hash_map::Entry;

use fd_runtime::range::Open;
use fd_runtime::{Error, Literal, Var};

use super::Presolver;
use crate::constraints::arithmetic::Function;
use crate::constraints::global::Arguments;
use crate::problem::{Constraint, Kind, LinearExpr, Relation};
use crate::support::hash::{Map, hash_of};

/// What a constraint says, without its literals and without its result.
#[derive(PartialEq, Eq, Hash)]
enum Key<'c> {
    Linear(&'c LinearExpr, Relation),
    Member(Var, &'c Open),
    Clause(&'c [Literal]),
    Function(Function, [Var; 2], i64),
    Element(&'c [Var], Var),
    Lookup(&'c [i64], &'c [u32], Var),
    Extremum(i64, &'c [Var]),
}

/// The key, and the result if the constraint defines one.
fn key_of(constraint: &Constraint) -> Option<(Key<'_>, Option<Var>)> {
    Some(match &constraint.kind {
        Kind::Linear(expr, relation) => (Key::Linear(expr, *relation), None),
        Kind::Member(x, set) => (Key::Member(*x, set), None),
        Kind::Clause(literals) if literals.len() > 1 => (Key::Clause(literals), None),
        Kind::Function(own) => {
            (Key::Function(own.function, own.arguments, own.offset), Some(own.result))
        }
        Kind::Global(global) if constraint.is_unconditional() => match global.arguments() {
            Arguments::Element { items, index, value } => (Key::Element(items, index), Some(value)),
            Arguments::Lookup { items, index, value } => {
                (Key::Lookup(&items.sorted, &items.ranks, index), Some(value))
            }
            Arguments::Extremum { sign, items, result } => {
                (Key::Extremum(sign, items), Some(result))
            }
            _ => return None,
        },
        _ => return None,
    })
}

impl Presolver<'_> {
    /// Says whether it has changed a constraint.
    pub(super) fn merge_duplicates(&mut self) -> Result<bool, Error> {
        let constraints = &mut self.problem.constraints;
        // Two keys seldom have one hash, and then a duplicate of the second is merely missed.
        let (mut firsts, mut has_merged) = (Map::<u64, usize>::default(), false);
        firsts.reserve(constraints.len());
        for place in 0..constraints.len() {
            self.limits.poll(32 * constraints[place].size())?;
            let Some((key, result)) = key_of(&constraints[place]) else { continue };
            if let Key::Lookup(_, ranks, _) = key {
                self.limits.poll(8 * ranks.len())?;
            }
            let mut first = match firsts.entry(hash_of(&key)) {
                Entry::Occupied(first) => first,
                Entry::Vacant(none) => {
                    none.insert(place);
                    continue;
                }
            };
            let (earlier, own) = (&constraints[*first.get()], &constraints[place]);
            let Some((_, first_result)) = key_of(earlier).filter(|other| other.0 == key) else {
                continue;
            };
            let of_literal = |literal| Kind::Clause([literal].into_iter().collect());
            let (changed, kind) = match first_result.zip(result) {
                Some((x, y)) => {
                    (place, Kind::Linear(LinearExpr::new([(1, x), (-1, y)], 0), Relation::Equal))
                }
                None if earlier.is_equivalence() => (place, of_literal(earlier.holds)),
                None if own.is_equivalence() => (first.insert(place), of_literal(own.holds)),
                None => continue,
            };
            (constraints[changed].kind, has_merged) = (kind, true);
        }
        Ok(has_merged)
    }
}
