//! Fresh variables. Each is a total function of older ones, so defining it loses no solution.

use super::Checker;
use super::syntax::{Result, Words, too_large};
use crate::domains::{Term, Var};
use crate::formula::Formula;
use crate::globals::{Function, Operation, absolute, extremum};
use crate::row::Row;

/// `var = sum`
fn equation(var: Var, sum: &Row) -> Result<Formula> {
    let mut row = Row { is_equality: true, ..sum.clone() };
    row.add_term(-1, var.into()).and(row.merged()).map(Formula::Row).ok_or_else(too_large)
}

impl Checker {
    pub(super) fn define(&mut self, words: &mut Words) -> Result<()> {
        words.expect(&format!("${}", self.names.fresh.len() + 1))?;
        // It has no name until the end of the line, so its definition cannot mention it.
        let (var, unknown) = (self.domains.add_var(), words.expected("a kind of definition"));
        let (result, names) = (Term::from(var), &self.names);
        let formula = match words.next().unwrap_or("") {
            "all" => {
                let mut atoms = Vec::new();
                words.literals(names, &mut atoms)?;
                let mut parts = Vec::from_iter(atoms.into_iter().map(Formula::Atom));
                while !words.is_done() {
                    let (row, holds) = words.comparison(names)?;
                    parts.push(if holds { Formula::Row(row) } else { !Formula::Row(row) });
                }
                self.add_fact(result.within(0, 1));
                Formula::Iff(result.at_least(1), Formula::All(parts).into())
            }
            "sum" => {
                let sum = words.sum(names)?;
                equation(var, self.sums.entry(var).or_insert(sum))?
            }
            "if" => {
                let condition = words.literal(names)?.ok_or("a condition cannot be 0")?;
                let yes = equation(var, &words.sum(names)?)?;
                let no = words.expect(":").and_then(|()| equation(var, &words.sum(names)?))?;
                self.conditionals.push(var);
                let cases = [(condition, yes), (!condition, no)];
                Formula::any(cases.map(|(atom, value)| Formula::All(vec![atom.into(), value])))
            }
            "abs" => absolute(names.term(words.next())?, result),
            name @ ("min" | "max") => extremum(
                name == "max",
                &[names.term(words.next())?, names.term(words.next())?],
                result,
            ),
            name @ ("times" | "div" | "mod" | "pow") => {
                let (a, b) = (names.term(words.next())?, names.term(words.next())?);
                let (operation, undefined) = match name {
                    "times" => (Operation::Times, vec![false.into()]),
                    "div" => (Operation::Div, vec![b.equals(0)]),
                    "mod" => (Operation::Mod, vec![b.equals(0)]),
                    _ => (Operation::Pow, vec![a.equals(0), b.at_most(-1)]),
                };
                let otherwise = Formula::all(undefined.into_iter().chain([result.equals(0)]));
                Formula::Any(vec![Function { operation, a, b, result }.into(), otherwise])
            }
            _ => return Err(unknown),
        };
        self.constraints.define(var, formula);
        self.names.fresh.push(var);
        Ok(())
    }
}
