//! The nodes and edges of each global constraint.

use std::collections::BTreeMap;

use fd_runtime::Var;
use fd_runtime::range::Range;

use super::{Encoder, Node, numbers};
use crate::constraints::global::{Arguments, Tasks};

/// Makes the node of a constraint from its name and its numbers.
type Head<'h, 'p> = &'h mut dyn FnMut(&mut Encoder<'p>, &'static str, Vec<i128>) -> Node;

impl<'p> Encoder<'p> {
    /// Links a count or a load to the part of its value. A value that no variable has gets a part now.
    fn link_totals(
        &mut self,
        head: Node,
        parts: &BTreeMap<i64, Node>,
        totals: impl Iterator<Item = (i64, Var)>,
    ) {
        for (value, total) in totals {
            let part = parts
                .get(&value)
                .copied()
                .unwrap_or_else(|| self.add_part(head, "value of a constraint", Vec::new()));
            self.link(part, -1, total);
        }
    }

    pub(super) fn add_global_by_value(
        &mut self,
        arguments: Arguments,
        vars: &[Var],
        head: Head<'_, 'p>,
    ) {
        let nothing = |_: &mut Self, _, _| {};
        match arguments {
            Arguments::AllDifferent { .. } => {
                let head = head(self, "different values", Vec::new());
                self.add_value_parts(head, vars, |_| 1, nothing);
            }
            Arguments::AllDifferentExcept { value: free, .. } => {
                let head = head(self, "different values", Vec::new());
                self.add_value_parts(
                    head,
                    vars,
                    |_| 1,
                    |own, part, value| {
                        (value == free).then(|| own.add_part(part, "exception", Vec::new()));
                    },
                );
            }
            Arguments::NValue { count, .. } => {
                let head = head(self, "number of values", Vec::new());
                self.add_value_parts(head, vars, |_| 1, nothing);
                self.link(head, 1, count);
            }
            Arguments::Count { items, value, times } => {
                let head = head(self, "count of a value", Vec::new());
                self.link(head, -1, times);
                if let Some(value) = self.problem.value(value) {
                    let possible = Vec::from_iter(
                        items.iter().filter(|&&x| self.problem.domain(x).contains(value)),
                    );
                    possible.into_iter().for_each(|&x| self.link_value(head, 1, x, value));
                } else {
                    self.add_value_parts(
                        head,
                        vars,
                        |place| 1 + i64::from(place == items.len()),
                        nothing,
                    );
                }
            }
            Arguments::GlobalCardinality { values, counts, .. } => {
                let head = head(self, "counts of values", Vec::new());
                let parts = self.add_value_parts(head, vars, |_| 1, nothing);
                self.link_totals(head, &parts, values.iter().copied().zip(counts.iter().copied()));
            }
            Arguments::BinPacking { sizes, loads, .. } => {
                let head = head(self, "loads of values", Vec::new());
                let parts = self.add_value_parts(head, vars, |place| 1 + sizes[place], nothing);
                self.link_totals(head, &parts, (0..).zip(loads.iter().copied()));
            }
            Arguments::Element { items, value, .. } => {
                let head = head(self, "item of a value", Vec::new());
                self.link(head, 1, value);
                self.add_value_parts(
                    head,
                    vars,
                    |_| 1,
                    |own, part, index| {
                        usize::try_from(index)
                            .ok()
                            .and_then(|at| items.get(at))
                            .inspect(|&&x| own.link(part, 2, x));
                    },
                );
            }
            Arguments::Lookup { items, value, .. } => {
                let head = head(self, "constant of a value", Vec::new());
                self.link(head, 1, value);
                self.add_value_parts(
                    head,
                    vars,
                    |_| 1,
                    |own, part, index| {
                        let rank = usize::try_from(index).ok().and_then(|at| items.ranks.get(at));
                        own.add_part(
                            part,
                            "item",
                            numbers(rank.map(|&rank| items.sorted[rank as usize])),
                        );
                    },
                );
            }
            Arguments::Table { table, .. } => {
                let (head, problem) = (head(self, "rows of values", Vec::new()), self.problem);
                for row in table.all_rows().filter(|row| {
                    vars.iter().zip(*row).all(|(&x, &value)| problem.domain(x).contains(value))
                }) {
                    let part = self.add_part(head, "row", Vec::new());
                    vars.iter()
                        .zip(row)
                        .for_each(|(&x, &value)| self.link_value(part, 1, x, value));
                }
            }
            _ => unreachable!("`split_vars` names only those"),
        }
    }

    /// Adds a part for each place of some lists, which is linked to that place of each.
    fn add_tuples(&mut self, head: Node, lists: &[&[Var]], numbers: impl Fn(usize) -> Vec<i128>) {
        for place in 0..lists[0].len() {
            let part = self.add_part(head, "tuple", numbers(place));
            self.link_in_order(
                part,
                &Vec::from_iter(lists.iter().filter_map(|list| list.get(place).copied())),
            );
        }
    }

    pub(super) fn add_global(&mut self, arguments: Arguments, all: &[Var], head: Head<'_, 'p>) {
        let none = |_| Vec::new();
        let presences = |tasks: Tasks<'_>| tasks.presences.unwrap_or(&[]).to_vec();
        // A constraint is a set of like variables and a list of others, unless it has parts.
        let (name, parameters, set, list): (_, _, &[Var], &[Var]) = match arguments {
            Arguments::AllDifferent { vars, .. } => ("all_different", Vec::new(), vars, &[]),
            Arguments::AllDifferentExcept { vars, value } => {
                ("all_different", numbers([value]), vars, &[])
            }
            Arguments::Count { items, value, times } => {
                ("count", Vec::new(), items, &[value, times])
            }
            Arguments::Extremum { sign, items, result } => {
                ("extremum", numbers([sign]), items, &[result])
            }
            Arguments::GlobalCardinality { vars, values, counts } => {
                ("global_cardinality", numbers(values.iter().copied()), vars, counts)
            }
            Arguments::NValue { vars, count } => ("nvalue", Vec::new(), vars, &[count]),
            Arguments::NoOverlap { tasks, setups: [] } => {
                let head = head(self, "no_overlap", Vec::new());
                return self.add_tuples(
                    head,
                    &[tasks.starts, tasks.lengths, &presences(tasks)],
                    none,
                );
            }
            Arguments::Cumulative { tasks, demands, capacity } => {
                let head = head(self, "cumulative", Vec::new());
                self.link(head, 1, capacity);
                return self.add_tuples(
                    head,
                    &[tasks.starts, tasks.lengths, demands, &presences(tasks)],
                    none,
                );
            }
            Arguments::Alternative(tasks) => {
                let (head, lists) = (
                    head(self, "alternative", Vec::new()),
                    [tasks.starts, tasks.lengths, &presences(tasks)],
                );
                return self.add_tuples(head, &lists, |place| numbers([place.min(1)]));
            }
            Arguments::Diffn { xs, ys, widths, heights } => {
                let head = head(self, "diffn", Vec::new());
                return self.add_tuples(head, &[xs, ys, widths, heights], none);
            }
            Arguments::BinPacking { bins, sizes, loads } => {
                let head = head(self, "bin_packing", Vec::new());
                self.link_in_order(head, loads);
                return self.add_tuples(head, &[bins], |place| numbers([sizes[place]]));
            }
            Arguments::DomainSum { weights, vars } => {
                let head = head(self, "domain_sum", Vec::new());
                return self.add_tuples(head, &[vars], |place| numbers([weights[place]]));
            }
            Arguments::NoOverlap { setups, .. } => ("setups", numbers(setups.concat()), &[], all),
            Arguments::Circuit(_) => ("circuit", Vec::new(), &[], all),
            Arguments::Subcircuit(_) => ("subcircuit", Vec::new(), &[], all),
            Arguments::Routes { .. } => ("routes", Vec::new(), &[], all),
            Arguments::Element { .. } => ("element", Vec::new(), &[], all),
            Arguments::Element2d { height, width, .. } => {
                ("element_2d", numbers([height, width]), &[], all)
            }
            Arguments::Lookup { items, .. } => ("lookup", numbers(items.items()), &[], all),
            Arguments::Inverse { forward, .. } => ("inverse", numbers([forward.len()]), &[], all),
            Arguments::Lex { is_strict, .. } => ("lex", vec![is_strict.into()], &[], all),
            Arguments::SlidingSum { window, least, most, .. } => {
                ("sliding_sum", vec![window as i128, least.into(), most.into()], &[], all)
            }
            Arguments::Table { table, .. } => {
                ("table", numbers(table.all_rows().flatten().copied()), &[], all)
            }
            Arguments::ValuePrecedence { values, .. } => {
                ("value_precedence", numbers(values.iter().copied()), &[], all)
            }
            Arguments::Regular { automaton, .. } => {
                let arcs = automaton
                    .triples()
                    .flat_map(|(from, symbol, to)| [from as i128, symbol.into(), to as i128]);
                let ends = [automaton.start_state(), automaton.accepting_states().count()]
                    .into_iter()
                    .chain(automaton.accepting_states());
                ("regular", [numbers(ends), arcs.collect()].concat(), &[], all)
            }
        };
        let head = head(self, name, parameters);
        set.iter().for_each(|&x| self.link(head, -1, x));
        self.link_in_order(head, list);
    }
}
