//! A clause that contains another is dropped. One that contains it but for one negated literal loses
//! that literal, which is called self-subsuming resolution.

use std::mem::take;

use fd_runtime::{Error, Literal};

use super::Formula;
use crate::presolve::Presolver;
use crate::presolve::locks::index;

/// A clause all of whose variables have more occurrences than this is not tried.
const MOST_OCCURRENCES: usize = 1000;

enum Containment {
    Whole,
    /// The longer clause has this literal, and the shorter its negation.
    ButFor(Literal),
}

fn containment(shorter: &[Literal], longer: &[Literal]) -> Option<Containment> {
    let (mut rest, mut result) = (longer.iter(), Containment::Whole);
    for literal in shorter {
        let &other = rest.find(|other| other.var() == literal.var())?;
        match result {
            _ if other == *literal => {}
            Containment::Whole => result = Containment::ButFor(other),
            Containment::ButFor(_) => return None,
        }
    }
    Some(result)
}

impl Presolver<'_> {
    /// Tries each new clause against those that share its rarest variable.
    pub(super) fn subsume(&mut self, formula: &mut Formula) -> Result<(), Error> {
        while let Some(number) = formula.untried.pop() {
            if !self.parameters.subsumption || !self.spend(take(&mut formula.steps))? {
                formula.untried.clear();
                break;
            }
            let lists = |literal: Literal| {
                [literal, !literal].map(|own| &formula.occurrences[index(own)][..])
            };
            let all = formula.literals(number).iter().map(|&literal| lists(literal));
            let Some(rarest) = all.min_by_key(|[a, b]| a.len() + b.len()) else { continue };
            if rarest[0].len() + rarest[1].len() > MOST_OCCURRENCES {
                continue;
            }
            let signature = formula.clauses[number as usize].signature;
            for other in rarest.concat() {
                formula.steps += 8;
                if other == number || signature & !formula.clauses[other as usize].signature != 0 {
                    continue;
                }
                formula.steps += 2 * formula.literals(other).len() as u64;
                let Some(containment) =
                    containment(formula.literals(number), formula.literals(other))
                else {
                    continue;
                };
                let mut literals = formula.remove(other);
                if let Containment::ButFor(literal) = containment {
                    literals.retain(|own| *own != literal);
                    formula.add(literals, None, formula.clauses[other as usize].origin)?;
                }
                formula.changes += 1;
            }
        }
        Ok(())
    }
}
