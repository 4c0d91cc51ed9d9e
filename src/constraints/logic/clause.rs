//! Disjunctions and conjunctions of literals.

use fd_runtime::__private::Entry;
use fd_runtime::{
    Atom, Clauses, Context, Error, Failure, Literal, Model, Propagator, Reason, Status, Watches,
};
use smallvec::SmallVec;

use crate::support::sort::Sort;

/// At least one of the literals is true. There are three or more.
///
/// The first two are kept among those that are not false, so a run seldom reads further.
#[derive(Clone)]
struct Clause(SmallVec<[Literal; 4]>);

impl Propagator for Clause {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        self.0.iter().for_each(|&literal| watches.add(literal.var(), (!literal).chain()));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let literals = self.0.as_mut_slice();
        for place in 0..2 {
            if !cx.is_true(!literals[place]) {
                continue;
            }
            if cx.is_true(literals[1 - place]) {
                break;
            }
            // From the end, because a search tends to fix variables from the start.
            match literals[2..].iter().rposition(|&literal| !cx.is_true(!literal)) {
                Some(spare) => literals.swap(place, spare + 2),
                None => return cx.make_true(literals[1 - place]).map(|()| Status::Entailed),
            }
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        self.0.iter().for_each(|&literal| reason.literal(!literal));
    }

    fn clauses(&self, _: &Context, clauses: Clauses) -> bool {
        clauses(&SmallVec::<[Atom; 8]>::from_iter(self.0.iter().map(|&literal| literal.into())));
        true
    }
}

fn add_clause(model: &mut Model, mut literals: Vec<Literal>) -> Result<(), Error> {
    literals.retain(|&literal| !model.is_true(!literal));
    literals.stable_sort();
    literals.dedup();
    let has_opposites = literals.windows(2).any(|pair| pair[0] == !pair[1]);
    if has_opposites || literals.iter().any(|&literal| model.is_true(literal)) {
        return Ok(());
    }
    match *literals {
        [] => Err(Error::Inconsistent),
        [only] => Ok(model.make_true(only)?),
        [first, second] => model.imply(!first, second),
        _ => model.add(Clause(SmallVec::from_vec(literals))).map(drop),
    }
}

/// Makes all the literals true if `holds` is, and one of them false if `fails` is.
pub(crate) fn reify_conjunction(
    model: &mut Model,
    mut literals: Vec<Literal>,
    holds: Literal,
    fails: Literal,
) -> Result<(), Error> {
    // The negation of a conjunction is a clause.
    literals.iter_mut().for_each(|literal| *literal = !*literal);
    if !literals.is_empty() || fails != Literal::FALSE {
        model.record(Entry::Clause, (fails, holds), |record| {
            record.count(literals.len());
            literals.iter().for_each(|&literal| _ = record.literal(literal));
        });
    }
    model.unrecorded(|model| {
        literals.iter().try_for_each(|&negation| model.imply(holds, !negation))?;
        literals.push(!fails);
        add_clause(model, literals)
    })
}

/// A literal that is true exactly when all of these are.
pub(crate) fn conjunction(model: &mut Model, mut literals: Vec<Literal>) -> Result<Literal, Error> {
    literals.retain(|&literal| !model.is_true(literal));
    match *literals {
        [] => Ok(Literal::TRUE),
        [only] => Ok(only),
        _ => {
            let all = model.temporary_literal();
            reify_conjunction(model, literals, all, !all).map(|()| all)
        }
    }
}
