//! Bounded variable elimination: the clauses of a variable are replaced by their resolvents, if those
//! are no more in number.
//!
//! If some of the clauses define the variable, only resolvents between one of those and one of the
//! others are needed. A definition is found by the truth table of the short clauses (Fleury and Biere,
//! 2021, use a small solver for this), or as a long disjunction.

use std::mem::take;

use fd_runtime::{Error, Literal, Var};
use smallvec::SmallVec;

use super::{Formula, Literals};
use crate::presolve::Presolver;
use crate::presolve::locks::index;
use crate::presolve::postsolve::Step;
use crate::support::sort::Sort;

/// The most pairs of clauses that are resolved for one variable, and the longest resolvent.
const MOST_PAIRS: usize = 1000;
const LONGEST_RESOLVENT: usize = 40;

/// The truth table of each of the inputs of a gate.
const INPUTS: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];

type Gate = SmallVec<[u32; 8]>;

impl Formula {
    fn clauses_of(&self, x: Var) -> impl Iterator<Item = u32> + Clone + '_ {
        [true, false]
            .into_iter()
            .flat_map(move |sign| &self.occurrences[index(Literal::new(x, sign))])
            .copied()
    }

    /// The clauses which say that `output` is true exactly when some literals are all false.
    fn disjunction_gate(&self, output: Literal) -> Option<Gate> {
        let binary = |literal: Literal| {
            let is_wanted = |&number: &u32| matches!(self.literals(number), pair @ [_, _] if pair.contains(&!literal));
            self.occurrences[index(!output)].iter().copied().find(is_wanted)
        };
        self.occurrences[index(output)].iter().find_map(|&long| {
            self.literals(long)
                .iter()
                .map(|&own| if own == output { Some(long) } else { binary(own) })
                .collect()
        })
    }

    /// The clauses of `x` over at most three other variables, if they leave it no choice. The inputs
    /// are those of a short clause, and of the next that has a third.
    fn table_gate(&self, x: Var) -> Option<Gate> {
        let short = self.clauses_of(x).filter(|&number| self.literals(number).len() <= 4);
        let others =
            |number| self.literals(number).iter().map(|own| own.var()).filter(move |&y| y != x);
        short.clone().take(8).find_map(|first| {
            let mut inputs = SmallVec::<[Var; 3]>::from_iter(others(first));
            for number in short.clone() {
                let new =
                    SmallVec::<[Var; 3]>::from_iter(others(number).filter(|y| !inputs.contains(y)));
                if inputs.len() + new.len() <= INPUTS.len() && new.len() < others(number).count() {
                    inputs.extend(new);
                }
            }
            // The rows of the table in which a clause decides `x`.
            let decided = |number| {
                self.literals(number).iter().filter(|own| own.var() != x).try_fold(
                    u8::MAX,
                    |rows, own| {
                        let table = INPUTS[inputs.iter().position(|&y| y == own.var())?];
                        Some(rows & if own.is_positive() { !table } else { table })
                    },
                )
            };
            let all = short.clone().filter_map(decided).fold(0, |all, rows| all | rows);
            (all == u8::MAX)
                .then(|| short.clone().filter(|&number| decided(number).is_some()).collect())
        })
    }

    /// Whether two sets of variables each have four or more clauses with `x`, as two parities do.
    fn joins_parities(&self, x: Var) -> bool {
        let mut signatures = Vec::from_iter(
            self.clauses_of(x).map(|number| self.clauses[number as usize].signature),
        );
        signatures.sort_unstable();
        signatures.chunk_by(|a, b| a == b).filter(|alike| alike.len() >= 4).count() >= 2
    }

    /// The resolvents on `x`, unless they outnumber its clauses by more than `growth`.
    fn resolvents(&mut self, x: Var, growth: usize) -> Option<Vec<Literals>> {
        let [positive, negative] = [true, false].map(|sign| Literal::new(x, sign));
        let [with, without] = [positive, negative].map(|literal| &self.occurrences[index(literal)]);
        if with.len() * without.len() > MOST_PAIRS {
            return None;
        }
        self.steps += 100 * (with.len() + without.len()) as u64;
        let gate = self
            .disjunction_gate(positive)
            .or_else(|| self.disjunction_gate(negative))
            .or_else(|| self.table_gate(x));
        // A parity of more variables has twice the clauses for each, and nogoods cannot name its parts.
        let longest = if self.joins_parities(x) { 3 } else { LONGEST_RESOLVENT };
        let mut resolvents = Vec::new();
        for (&first, &second) in
            with.iter().flat_map(|first| without.iter().map(move |second| (first, second)))
        {
            if gate.as_ref().is_some_and(|gate| !gate.contains(&first) && !gate.contains(&second)) {
                continue;
            }
            let both = [first, second].map(|number| &self.clauses[number as usize].literals);
            let mut resolvent = Literals::from_iter(
                both.into_iter().flatten().copied().filter(|own| own.var() != x),
            );
            self.steps += 20 + 10 * resolvent.len() as u64;
            resolvent.sort_unstable();
            resolvent.dedup();
            if resolvent.windows(2).any(|pair| pair[0] == !pair[1]) {
                continue;
            } else if resolvent.len() > longest
                || resolvents.len() == with.len() + without.len() + growth
            {
                return None;
            }
            resolvents.push(resolvent);
        }
        Some(resolvents)
    }
}

impl Presolver<'_> {
    /// Eliminates those of the candidates that it can, the ones with the fewest resolvents first.
    pub(super) fn eliminate_by_resolution(
        &mut self,
        formula: &mut Formula,
        mut candidates: Vec<Var>,
    ) -> Result<(), Error> {
        let mut growth = 0;
        loop {
            let count = |x, sign| formula.occurrences[index(Literal::new(x, sign))].len();
            candidates.retain(|&x| self.problem.has(x) && count(x, true) + count(x, false) > 0);
            candidates.stable_sort_by_key(|&x| count(x, true) * count(x, false));
            let changes = formula.changes;
            for &x in &candidates {
                if !self.spend(50 + take(&mut formula.steps))? {
                    return Ok(());
                } else if take(&mut formula.is_changed[x.index()])
                    && let Some(resolvents) = formula.resolvents(x, growth)
                {
                    self.replace_clauses(formula, x, resolvents)?;
                }
            }
            if formula.changes == changes {
                growth = (2 * growth).max(2);
                if growth > self.parameters.resolution_growth {
                    return Ok(());
                }
                formula.is_changed.fill(true);
            }
        }
    }

    fn replace_clauses(
        &mut self,
        formula: &mut Formula,
        x: Var,
        resolvents: Vec<Literals>,
    ) -> Result<(), Error> {
        let numbers = Vec::from_iter(formula.clauses_of(x));
        let Some(origin) = numbers.first().map(|&number| formula.clauses[number as usize].origin)
        else {
            return Ok(());
        };
        let mut removed = Vec::from_iter(numbers.into_iter().map(|number| formula.remove(number)));
        removed.retain(|literals| literals.contains(&Literal::new(x, true)));
        self.postsolve.push(Step::Satisfy(x, removed));
        self.problem.remove_var(x);
        resolvents.into_iter().try_for_each(|resolvent| formula.add(resolvent, None, origin))?;
        formula.changes += 1;
        self.subsume(formula)
    }
}
