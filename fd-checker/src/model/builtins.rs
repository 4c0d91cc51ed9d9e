//! The standard predicates of FlatZinc.

use std::collections::BTreeSet;

use fd_reader::Result;

use super::call::Call;
use super::membership;
use crate::domains::{Atom, Term};
use crate::formula::Formula;
use crate::globals::{Element, Function, Operation, absolute, extremum};
use crate::row::Row;

pub fn meaning(call: &mut Call) -> Result<Formula> {
    let function = |operation, call: &mut Call| {
        Ok(Function { operation, a: call.term()?, b: call.term()?, result: call.term()? }.into())
    };
    Ok(match call.predicate {
        "int_eq" | "bool_eq" | "bool2int" => Formula::equal(call.term()?, call.term()?),
        "int_ne" => !Formula::equal(call.term()?, call.term()?),
        "int_le" | "bool_le" => Formula::at_most(&[call.term()?], call.term()?),
        "int_lt" | "bool_lt" => Formula::at_most(&[call.term()?, Term::constant(1)], call.term()?),
        "int_plus" => Formula::compare(&[call.term()?, call.term()?], call.term()?, true),
        "int_lin_eq" | "bool_lin_eq" => linear(call, true)?,
        "int_lin_ne" | "bool_lin_ne" => !linear(call, true)?,
        "int_lin_le" | "bool_lin_le" => linear(call, false)?,
        "bool_not" | "bool_xor" | "bool_ne" => {
            Formula::Iff(call.boolean()?, Formula::Atom(!call.boolean()?).into())
        }
        "bool_and" => Formula::all([call.boolean()?, call.boolean()?]),
        "bool_or" => Formula::any([call.boolean()?, call.boolean()?]),
        "array_bool_and" => Formula::all(call.booleans()?),
        "array_bool_or" => Formula::any(call.booleans()?),
        "bool_clause" => clause(call)?,
        "array_bool_xor" => parity(call)?,
        "int_times" => return function(Operation::Times, call),
        "int_div" => return function(Operation::Div, call),
        "int_mod" => return function(Operation::Mod, call),
        "int_pow" | "int_pow_fixed" => return function(Operation::Pow, call),
        "int_abs" => absolute(call.term()?, call.term()?),
        name @ ("int_min" | "int_max") => {
            extremum(name == "int_max", &[call.term()?, call.term()?], call.term()?)
        }
        name @ ("array_int_minimum" | "array_int_maximum") => {
            let result = call.term()?;
            extremum(name == "array_int_maximum", &call.terms()?, result)
        }
        "array_int_element"
        | "array_bool_element"
        | "array_var_int_element"
        | "array_var_bool_element"
        | "array_var_int_element_nonshifted"
        | "array_var_bool_element_nonshifted" => {
            let index = call.term()?;
            Element {
                index: Term { offset: index.offset - 1, ..index },
                items: call.terms()?,
                value: call.term()?,
            }
            .into()
        }
        "set_in" => Formula::all(membership(call.term()?, &call.set()?)),
        "array_set_element" | "array_var_set_element" | "array_var_set_element_nonshifted" => {
            let (index, items, value) = (call.term()?, call.sets()?, call.set()?);
            Formula::any(
                (1..).zip(items).filter(|item| item.1 == value).map(|item| index.equals(item.0)),
            )
        }
        name => of_constant_sets(name, call)?.into(),
    })
}

fn linear(call: &mut Call, is_equality: bool) -> Result<Formula> {
    let (weights, terms, total) = (call.constants()?, call.terms()?, call.term()?);
    call.require(weights.len() == terms.len(), "as many coefficients as variables")?;
    let mut row = Row { is_equality, ..Row::default() };
    let mut all = weights.iter().copied().zip(terms).chain([(-1, total)]);
    let added = all.try_for_each(|(weight, term)| row.add_term(weight.into(), term));
    added.and(row.merged()).map(Formula::Row).ok_or_else(|| call.needs("a constant below 2^127"))
}

pub fn clause(call: &mut Call) -> Result<Formula> {
    let (positive, negative) = (call.booleans()?, call.booleans()?);
    Ok(Formula::any(positive.into_iter().chain(negative.into_iter().map(|atom| !atom))))
}

/// An odd number of the terms is true. The rows would take quadratic room, so a long list is refused.
fn parity(call: &mut Call) -> Result<Formula> {
    let terms = call.terms()?;
    call.require(terms.len() <= 2048, "at most 2,048 Booleans")?;
    let odd = (1..=terms.len() as i64).step_by(2);
    Ok(Formula::any(odd.map(|count| Formula::compare(&terms, Term::constant(count), true))))
}

fn members(call: &mut Call) -> Result<BTreeSet<i64>> {
    let set = call.set()?;
    let members =
        BTreeSet::from_iter(set.intervals().iter().flat_map(|&(min, max)| min..=max).take(1 << 16));
    call.require(members.len() < 1 << 16, "sets of under 2^16 members").map(|()| members)
}

fn of_constant_sets(name: &str, call: &mut Call) -> Result<Atom> {
    let holds = match name {
        "set_card" => {
            let size = members(call)?.len();
            return Ok(call.term()?.equals(size as i128));
        }
        "set_eq" => call.set()? == call.set()?,
        "set_ne" => call.set()? != call.set()?,
        "set_subset" => members(call)?.is_subset(&members(call)?),
        "set_superset" => members(call)?.is_superset(&members(call)?),
        "set_le" => members(call)? <= members(call)?,
        "set_lt" => members(call)? < members(call)?,
        "set_union" => &members(call)? | &members(call)? == members(call)?,
        "set_intersect" => &members(call)? & &members(call)? == members(call)?,
        "set_diff" => &members(call)? - &members(call)? == members(call)?,
        "set_symdiff" => &members(call)? ^ &members(call)? == members(call)?,
        _ => return Err(call.unknown()),
    };
    Ok(holds.into())
}
