//! A FlatZinc model as domains and formulas.

mod builtins;
mod call;
mod globals;

use fd_reader::program::{self, Expr, Goal, Program};
use fd_reader::set::{INF, SUP, Set};
use fd_reader::{Diagnostic, Result};
use rustc_hash::FxHashMap;

use crate::domains::{Atom, Domains, INFINITY, Term};
use crate::formula::Formula;
use call::{Call, SharedArrays};

pub struct Model {
    pub domains: Domains,
    /// Whether the domains alone leave no solution.
    pub is_contradictory: bool,
    /// Each with its line in the file.
    pub constraints: Vec<(Formula, usize)>,
    /// The declared variables in their order, and the place of each name among them.
    pub terms: Vec<Term>,
    pub places: FxHashMap<Box<str>, usize>,
    /// The objective, and 1 if it is minimised or −1 if it is maximised.
    pub objective: Option<(Term, i128)>,
}

/// The atoms that are all true exactly when a term is in a set.
fn membership(term: Term, set: &Set) -> Vec<Atom> {
    let (Some(&(min, _)), Some(&(_, max))) = (set.intervals().first(), set.intervals().last())
    else {
        return vec![false.into()];
    };
    let hull = term.within(
        if min == INF { -INFINITY } else { min.into() },
        if max == SUP { INFINITY } else { max.into() },
    );
    let holes = set.intervals().windows(2).map(|pair| !term.within(pair[0].1 + 1, pair[1].0 - 1));
    [hull].into_iter().chain(holes).collect()
}

/// A term for each variable. One that `bool2int` or `bool_not` makes of another shares its variable, since the solver
/// has only one for both. Those constraints are still checked like any other.
fn terms(program: &Program, domains: &mut Domains) -> Vec<Term> {
    // By variable: one that it is equal to or the negation of. A root has itself.
    let mut parents = Vec::from_iter((0..program.variables.len()).map(|place| (place, false)));
    let root = |parents: &mut [(usize, bool)], mut place: usize| {
        let mut is_negated = false;
        while parents[place].0 != place {
            let (parent, above) = (parents[place], parents[parents[place].0]);
            parents[place] = (above.0, parent.1 ^ above.1);
            (is_negated, place) = (is_negated ^ parents[place].1, above.0);
        }
        (place, is_negated)
    };
    for item in &program.constraints {
        if let ("bool2int" | "bool_not", [Expr::Term(a), Expr::Term(b)]) =
            (item.name, &item.args[..])
            && let Some((a, b)) = a.variable().zip(b.variable())
        {
            let (a, b) = (root(&mut parents, a), root(&mut parents, b));
            if a.0 != b.0 {
                parents[b.0] = (a.0, a.1 ^ b.1 ^ (item.name == "bool_not"));
            }
        }
    }
    let mut vars = vec![None; parents.len()];
    let term = |place| {
        let (root, is_negated) = root(&mut parents, place);
        let var = *vars[root].get_or_insert_with(|| domains.add_var());
        if is_negated { Term { var, sign: -1, offset: 1 } } else { var.into() }
    };
    (0..program.variables.len()).map(term).collect()
}

fn term_of(term: program::Term, terms: &[Term]) -> Term {
    term.variable()
        .map_or_else(|| Term::constant(term.constant().unwrap_or(0)), |place| terms[place])
}

impl Model {
    pub fn new(program: &Program) -> Result<Self> {
        let mut domains = Domains::new();
        let terms = terms(program, &mut domains);
        let objective = match program.solve.goal {
            Goal::Satisfy => None,
            Goal::Minimize(term) => Some((term_of(term, &terms), 1)),
            Goal::Maximize(term) => Some((term_of(term, &terms), -1)),
        };
        let places = program
            .variables
            .iter()
            .zip(0..)
            .map(|(own, place)| (own.name.into(), place))
            .collect();
        let is_contradictory = program.is_contradictory;
        let mut model =
            Self { domains, is_contradictory, constraints: Vec::new(), terms, places, objective };
        for (place, variable) in program.variables.iter().enumerate() {
            model.add(Formula::all(membership(model.terms[place], &variable.domain)), 0);
        }
        let mut arrays = SharedArrays::default();
        for item in &program.constraints {
            let formula = Call::new(item, &model.terms, &mut arrays).formula(|call| {
                match call.predicate.strip_prefix("clpfd_") {
                    Some(name) => globals::meaning(name, call),
                    None => builtins::meaning(call),
                }
            });
            model.add(formula.map_err(|error: Diagnostic| error.at(item.line))?, item.line);
        }
        model.domains.commit();
        Ok(model)
    }

    /// Each part of a conjunction becomes a constraint of its own, so that a step reads only the one it needs.
    fn add(&mut self, formula: Formula, line: usize) {
        match formula {
            Formula::All(parts) => parts.into_iter().for_each(|part| self.add(part, line)),
            Formula::Atom(atom) => self.is_contradictory |= self.domains.assume(atom).is_err(),
            _ => self.constraints.push((formula, line)),
        }
    }
}
