//! The predicate of each kind of constraint.

use fd_runtime::range::{IntoDomain, Open, Range};
use fd_runtime::{Context, Error, Literal, Var, to_value};

use super::Dialect;
use super::decompositions::decompose;
use super::text::Argument::{self, Bool, Bools, Constant, Constants, Int, Ints, Set};
use super::text::{Text, is_listable};
use crate::constraints::arithmetic::{Application, Function};
use crate::constraints::global::{Arguments, Consistency, Tasks};
use crate::problem::{Builder, Constraint, Formula, Kind, LinearExpr, Relation};

const TOO_LARGE: Error = Error::Write("it needs a number whose magnitude is 2^62 or more");

/// Writes the constraints of the problem, and those that are added to it in the place of ones that
/// have no predicate. The problem is left with one constraint for each that was written.
pub(super) fn write_all(
    builder: &mut Builder,
    dialect: Dialect,
    text: &mut Text,
    limits: &Context,
) -> Result<(), Error> {
    let mut is_replaced = Vec::new();
    while let Some(constraint) = builder.problem.constraints.get(is_replaced.len()).cloned() {
        limits.poll(256 * constraint.size())?;
        builder.origin = constraint.origin;
        let (before, mut writer) = (text.len(), Writer { builder, text, truth: constraint.holds });
        writer
            .constraint(constraint, dialect)
            .map_err(|error| if error == Error::Overflow { TOO_LARGE } else { error })?;
        is_replaced.push(text.len() == before);
    }
    builder.problem.drop_constraints(&is_replaced);
    Ok(())
}

struct Writer<'w, 'p> {
    builder: &'w mut Builder<'p>,
    text: &'w mut Text,
    /// The literal that is true exactly when the constraint in hand holds.
    truth: Literal,
}

impl Writer<'_, '_> {
    fn call(&mut self, name: &str, arguments: &[Argument]) {
        self.annotated_call(name, arguments, "");
    }

    fn annotated_call(&mut self, name: &str, arguments: &[Argument], annotation: &str) {
        let problem = &*self.builder.problem;
        match self.truth {
            Literal::TRUE => self.text.call(problem, name, arguments, annotation),
            truth => self.text.call(
                problem,
                &format!("{name}_reif"),
                &[arguments, &[Bool(truth)]].concat(),
                annotation,
            ),
        }
    }

    fn constraint(&mut self, constraint: Constraint, dialect: Dialect) -> Result<(), Error> {
        let (is_equivalence, Constraint { holds, fails, kind, .. }) =
            (constraint.is_equivalence(), constraint);
        match kind {
            Kind::Clause(literals) if fails == Literal::FALSE => {
                self.clause(literals.into_iter().chain([!holds]))
            }
            Kind::Global(global) if dialect == Dialect::Standard => {
                if holds != Literal::TRUE
                    || !is_equivalence
                    || !self.standard_element(global.arguments())?
                {
                    let formula = decompose(self.builder, global.arguments())?;
                    self.builder.reify(formula, holds, fails);
                }
            }
            // The specification has no half reification.
            _ if !is_equivalence => {
                let truth = self.builder.new_literal();
                self.builder.push(kind, truth, !truth);
                for (condition, literal) in [(holds, truth), (fails, !truth)] {
                    self.builder.reify(Formula::Literal(literal), condition, Literal::FALSE);
                }
            }
            Kind::Clause(literals) => {
                self.text.call(
                    self.builder.problem,
                    "array_bool_or",
                    &[Bools(&literals), Bool(holds)],
                    "",
                );
            }
            Kind::Linear(expr, relation) if !holds.is_positive() => {
                self.linear(expr.opposite(relation), !holds)?
            }
            Kind::Linear(expr, relation) => self.linear((expr, relation), holds)?,
            Kind::Member(x, set) if is_listable(&set) => self.call("set_in", &[Int(x), Set(&set)]),
            Kind::Member(x, set) => self.builder.reify(Formula::member(x, &set), holds, fails),
            Kind::Function(function) => self.function(function)?,
            Kind::Global(global) => self.global(global.arguments())?,
            Kind::Indexical(_) | Kind::Opaque(_) => unreachable!("Rust code has been replaced"),
        }
        Ok(())
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let literals =
            Vec::from_iter(literals.into_iter().filter(|&literal| literal != Literal::FALSE));
        if !literals.contains(&Literal::TRUE) {
            let (positive, mut negative): (Vec<_>, Vec<_>) =
                literals.into_iter().partition(|own| own.is_positive());
            negative.iter_mut().for_each(|literal| *literal = !*literal);
            self.text.call(
                self.builder.problem,
                "bool_clause",
                &[Bools(&positive), Bools(&negative)],
                "",
            );
        }
    }

    fn linear(
        &mut self,
        (expr, relation): (LinearExpr, Relation),
        truth: Literal,
    ) -> Result<(), Error> {
        let name = match relation {
            Relation::Equal => "int_lin_eq",
            Relation::NotEqual => "int_lin_ne",
            Relation::AtMost => "int_lin_le",
        };
        let (weights, vars): (Vec<_>, Vec<_>) = expr.terms.into_iter().unzip();
        self.truth = truth;
        self.call(name, &[Constants(&weights), Ints(&vars), Constant(to_value(-expr.constant)?)]);
        Ok(())
    }

    fn function(
        &mut self,
        Application { function, arguments: [a, b], offset, result }: Application,
    ) -> Result<(), Error> {
        let name = match function {
            Function::Quotient => "int_div",
            Function::Remainder => "int_mod",
            Function::Min => "int_min",
            Function::Max => "int_max",
            Function::Product => "int_times",
            Function::Pow if self.builder.problem.bounds(b).0 >= 0 => "int_pow",
            // FlatZinc gives 0 for a negative power that ours leaves undefined.
            Function::Pow => {
                self.builder.require(Formula::any([
                    Formula::at_most(0, b),
                    Formula::equal(a, 1),
                    Formula::equal(a, -1),
                ]));
                let (min, max) = self.builder.problem.bounds(b);
                let size = self.builder.problem.add_var(Open::interval(0, max.max(-min))?);
                self.add_function(Function::Abs, [b, b], size);
                self.add_function(Function::Pow, [a, size], result);
                return Ok(());
            }
            Function::Abs => {
                self.call("int_abs", &[Int(a), Int(result)]);
                return Ok(());
            }
            Function::Distance => {
                let difference = self.builder.var(LinearExpr::new([(1, a), (-1, b)], -offset))?;
                self.add_function(Function::Abs, [difference; 2], result);
                return Ok(());
            }
            Function::Div | Function::Mod => {
                return self.division_rounded_down(function, [a, b], result);
            }
        };
        self.call(name, &[Int(a), Int(b), Int(result)]);
        Ok(())
    }

    fn add_function(&mut self, function: Function, arguments: [Var; 2], result: Var) {
        let kind = Kind::Function(Application { function, arguments, offset: 0, result });
        self.builder.push(kind, Literal::TRUE, Literal::FALSE);
    }

    /// FlatZinc rounds toward zero. That is one too high where the remainder and the divisor have
    /// opposite signs.
    fn division_rounded_down(
        &mut self,
        function: Function,
        [a, b]: [Var; 2],
        result: Var,
    ) -> Result<(), Error> {
        let builder = &mut *self.builder;
        let remainder = builder.function(Function::Remainder, [a, b])?;
        let differ = |low: Var, high: Var| {
            Formula::all([Formula::at_most(low, -1), Formula::at_most(1, high)])
        };
        let is_high = Formula::any([differ(remainder, b), differ(b, remainder)]);
        let (truncated, corrected) = match function {
            Function::Mod => (remainder, LinearExpr::new([(1, remainder), (1, b)], 0)),
            _ => builder
                .function(Function::Quotient, [a, b])
                .map(|own| (own, LinearExpr::new([(1, own)], -1)))?,
        };
        let is_high = builder.literal(is_high);
        builder.reify(Formula::equal(result, corrected), is_high, Literal::FALSE);
        builder.reify(Formula::equal(result, truncated), !is_high, Literal::FALSE);
        Ok(())
    }

    /// Writes an `element` that must hold, and says whether it was one. The standard's counts from 1.
    fn standard_element(&mut self, arguments: Arguments) -> Result<bool, Error> {
        let constants;
        let (name, items, index, value) = match arguments {
            Arguments::Element { items: items @ [_, ..], index, value } => {
                ("array_var_int_element", Ints(items), index, value)
            }
            Arguments::Lookup { items, index, value } if items.items().len() > 0 => {
                constants = Vec::from_iter(items.items());
                ("array_int_element", Constants(&constants), index, value)
            }
            _ => return Ok(false),
        };
        let from_one = self.builder.var(LinearExpr::new([(1, index)], 1))?;
        self.call(name, &[Int(from_one), items, Int(value)]);
        Ok(true)
    }

    fn global(&mut self, arguments: Arguments) -> Result<(), Error> {
        let (zero, one) = (Constant(0), Literal::TRUE.var());
        match arguments {
            Arguments::AllDifferent { vars, consistency } => {
                let annotation = match consistency {
                    Consistency::Value => "",
                    Consistency::Bounds => " :: bounds",
                    Consistency::Domain => " :: domain",
                };
                self.annotated_call("clpfd_all_different", &[Ints(vars)], annotation);
            }
            Arguments::AllDifferentExcept { vars, value } => {
                self.call("clpfd_all_different_except", &[Ints(vars), Constant(value)])
            }
            Arguments::Alternative(Tasks { starts, lengths, presences }) => {
                self.call(
                    "clpfd_alternative",
                    &[Ints(starts), Ints(lengths), Ints(presences.unwrap_or_default())],
                );
            }
            Arguments::BinPacking { bins, sizes, loads } => {
                self.call("clpfd_bin_packing", &[Ints(bins), Constants(sizes), Ints(loads), zero])
            }
            Arguments::Circuit(successors) => self.call("clpfd_circuit", &[Ints(successors), zero]),
            Arguments::Count { items, value, times } => {
                self.call("clpfd_count", &[Ints(items), Int(value), Int(times)])
            }
            Arguments::Cumulative {
                tasks: Tasks { starts, lengths, presences },
                demands,
                capacity,
            } => match presences {
                None => self.call(
                    "clpfd_cumulative",
                    &[Ints(starts), Ints(lengths), Ints(demands), Int(capacity)],
                ),
                Some(own) => self.call(
                    "clpfd_within_capacity",
                    &[Ints(starts), Ints(lengths), Ints(own), Ints(demands), Int(capacity)],
                ),
            },
            Arguments::Diffn { xs, ys, widths, heights } => {
                self.call("clpfd_diffn", &[xs, ys, widths, heights].map(Ints))
            }
            Arguments::DomainSum { weights, vars } => self.annotated_call(
                "int_lin_eq",
                &[Constants(weights), Ints(vars), zero],
                " :: domain",
            ),
            Arguments::Element { items, index, value } => {
                self.call("clpfd_element", &[Ints(items), Int(index), Int(value)])
            }
            Arguments::Element2d { cells, width, row, column, value, .. } => {
                self.call(
                    "clpfd_element_2d",
                    &[Ints(cells), Constant(width as i64), Int(row), Int(column), Int(value)],
                );
            }
            Arguments::Extremum { sign, items, result } => {
                self.call(
                    if sign > 0 { "array_int_maximum" } else { "array_int_minimum" },
                    &[Int(result), Ints(items)],
                );
            }
            Arguments::GlobalCardinality { vars, values, counts } => {
                self.call(
                    "clpfd_global_cardinality",
                    &[Ints(vars), Constants(values), Ints(counts)],
                );
            }
            Arguments::Inverse { forward, backward } => {
                self.call("clpfd_inverse", &[Ints(forward), zero, Ints(backward), zero])
            }
            Arguments::Lex { left, right, is_strict } => {
                self.call(
                    if is_strict { "clpfd_lex_less" } else { "clpfd_lex_less_equal" },
                    &[Ints(left), Ints(right)],
                );
            }
            Arguments::Lookup { items, index, value } => {
                self.call(
                    "clpfd_lookup",
                    &[Constants(&Vec::from_iter(items.items())), Int(index), Int(value)],
                );
            }
            Arguments::NoOverlap { tasks: Tasks { starts, lengths, presences }, setups } => {
                match presences {
                    None => self.call("clpfd_disjunctive", &[Ints(starts), Ints(lengths)]),
                    Some(own) => self.call(
                        "clpfd_machine",
                        &[Ints(starts), Ints(lengths), Ints(own), Constants(&setups.concat())],
                    ),
                }
            }
            Arguments::NValue { vars, count } => {
                self.call("clpfd_nvalue", &[Ints(vars), Int(count)])
            }
            Arguments::Regular { vars, automaton } => {
                let triples = automaton
                    .triples()
                    .flat_map(|(from, symbol, to)| [from as i64, symbol, to as i64]);
                let (start, accepting) = (
                    automaton.start_state() as i64,
                    Vec::from_iter(automaton.accepting_states()).to_domain()?,
                );
                self.call(
                    "clpfd_regular",
                    &[
                        Ints(vars),
                        Constant(start),
                        Constants(&Vec::from_iter(triples)),
                        Set(&accepting),
                    ],
                );
            }
            Arguments::Routes { successors, count } => {
                self.call("clpfd_routes", &[Ints(successors), Int(count)])
            }
            Arguments::SlidingSum { vars, window, least, most } => {
                self.call(
                    "clpfd_sliding_sum",
                    &[Ints(vars), Constant(window as i64), Constant(least), Constant(most)],
                );
            }
            Arguments::Subcircuit(successors) => {
                self.call("clpfd_subcircuit", &[Ints(successors), zero])
            }
            // A flat list of cells cannot tell one empty row from none.
            Arguments::Table { vars: [], table } => {
                self.call(
                    "int_eq",
                    &[Int(one), Constant(table.all_rows().next().is_some().into())],
                );
            }
            Arguments::Table { vars, table } => {
                self.call(
                    "clpfd_table",
                    &[Ints(vars), Constants(&Vec::from_iter(table.all_rows().flatten().copied()))],
                );
            }
            Arguments::ValuePrecedence { vars, values } => {
                self.call("clpfd_value_precedence", &[Ints(vars), Constants(values)])
            }
        }
        Ok(())
    }
}
