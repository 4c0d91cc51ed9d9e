//! Tells a proof of the variables and constraints that a solver has and the model lacks.
//!
//! A temporary is defined by the constraint whose truth it is, or by those in which it is the newest variable. Any function of older variables would
//! be sound, since the checker accepts no other kind of definition. The right one makes the remaining constraints follow
//! from the model, and those are written as implied constraints.

use fd_runtime::range::Range;
use fd_runtime::{Atom, Literal, Var};

use super::names::Name;
use super::text::Symbol;
use super::{Names, Span, Text};
use crate::constraints::arithmetic::{Application, Function};
use crate::problem::{Constraint, Kind, LinearExpr, Relation};
use crate::support::hash::Map;

/// A view with a larger offset could take a bound beyond the values, so it is a fresh variable instead.
const LARGEST_OFFSET: u128 = 1 << 31;

/// Literals and comparisons that all hold.
#[derive(Default)]
struct Conjunction {
    spans: Vec<Span>,
    comparisons: Vec<(LinearExpr, Relation)>,
}

impl Conjunction {
    /// Adds that a constraint has this `truth`, unless that is a disjunction or a global.
    fn add(&mut self, kind: &Kind, truth: bool) -> Option<()> {
        match (kind, truth) {
            (Kind::Linear(expr, relation), true) => {
                self.comparisons.push((expr.clone(), *relation))
            }
            (Kind::Linear(expr, relation), false) => {
                self.comparisons.push(expr.clone().opposite(*relation))
            }
            (Kind::Clause(literals), true) if literals.len() == 1 => {
                self.spans.push(literals[0].into())
            }
            (Kind::Clause(literals), false) => {
                self.spans.extend(literals.iter().map(|&own| Span::from(!own)))
            }
            (Kind::Member(x, set), true) => self.spans.extend(Span::of_set(*x, set.intervals())),
            (Kind::Member(x, set), false) => {
                self.spans.extend(set.intervals().map(|own| Span::outside(x.index(), own)))
            }
            _ => return None,
        }
        Some(())
    }
}

fn mentions(kind: &Kind, x: Var) -> bool {
    let mut is_mentioned = false;
    kind.for_each_var(|own| is_mentioned |= own == x);
    is_mentioned
}

/// What `x` equals by a constraint, and the literal under which it does.
fn solved(constraint: &Constraint, x: Var) -> Option<(Literal, LinearExpr)> {
    let Kind::Linear(expr, Relation::Equal) = &constraint.kind else { return None };
    let mut own = expr.terms.iter().filter(|term| term.1 == x);
    let is_unit = own.next()?.0.abs() == 1 && own.next().is_none() && constraint.holds.var() != x;
    is_unit.then(|| (constraint.holds, expr.solved_for(x)))
}

impl Names {
    /// Defines the variables of some constraints that have no names yet. The result says of each constraint whether it has
    /// served as a definition.
    ///
    /// With `folds_equalities`, the Boolean of `x = 3` gets no variable. It can then be no argument of a function.
    pub fn define(
        &mut self,
        text: &mut Text,
        constraints: &[Constraint],
        folds_equalities: bool,
    ) -> Vec<bool> {
        let (mut owners, mut owned) = (Vec::new(), Map::<Var, Vec<usize>>::default());
        for (place, constraint) in constraints.iter().enumerate() {
            let (truth, mut newest) = (constraint.holds.var(), None);
            constraint
                .for_each_var(|x| newest = newest.max((!self.is_defined(x.index())).then_some(x)));
            // The literal of a constraint may have been made before its parts.
            let is_first = constraint.is_equivalence()
                && !self.is_defined(truth.index())
                && !owned.contains_key(&truth);
            if let Some(x) = if is_first { Some(truth) } else { newest } {
                owned
                    .entry(x)
                    .or_insert_with(|| {
                        owners.push(x);
                        Vec::new()
                    })
                    .push(place);
            }
        }
        let mut is_used = vec![false; constraints.len()];
        for x in owners {
            let places = &owned[&x];
            let own = Vec::from_iter(places.iter().map(|&place| (place, &constraints[place])));
            let defined = (self.define_function(text, x, &own))
                .or_else(|| self.define_literal(text, x, &own, folds_equalities))
                .or_else(|| self.define_sum(text, x, &own));
            if let Some((name, used)) = defined {
                self.set(x, name);
                used.into_iter().for_each(|place| is_used[place] = true);
            }
        }
        is_used
    }

    /// Makes a variable that has no definition stand for a value.
    pub fn define_constant(&mut self, x: Var, value: i64) {
        self.set(x, Name::constant(value));
    }

    /// Each of these three gives the name, and the places of the constraints that say no more than the definition.
    fn define_literal(
        &self,
        text: &mut Text,
        x: Var,
        own: &[(usize, &Constraint)],
        folds_equalities: bool,
    ) -> Option<(Name, Vec<usize>)> {
        let own = Vec::from_iter(own.iter().filter(|own| !mentions(&own.1.kind, x)));
        let own = own
            .iter()
            .position(|own| own.1.is_equivalence())
            .map_or(&own[..], |place| &own[place..=place]);
        // Without an equivalence, a literal is the conjunction of all that it implies (Clark, 1978).
        let (literal, conjunction, used) = [true, false].into_iter().find_map(|is_positive| {
            let (literal, mut conjunction, mut used) =
                (Literal::new(x, is_positive), Conjunction::default(), Vec::new());
            for (place, constraint) in
                own.iter().filter(|own| [own.1.holds, own.1.fails].contains(&literal))
            {
                conjunction.add(&constraint.kind, constraint.holds == literal)?;
                used.push(*place);
            }
            (!used.is_empty()).then_some((literal, conjunction, used))
        })?;
        if let ([], [(expr, relation @ (Relation::Equal | Relation::NotEqual))]) =
            (&conjunction.spans[..], &conjunction.comparisons[..])
            && let [(factor @ (1 | -1), y)] = expr.terms[..]
            && let Name::View { symbol, sign, offset } = self.get(y.index())
            && let Ok(value) =
                fd_runtime::to_value(-expr.constant * i128::from(factor) - i128::from(offset))
            && folds_equalities
            && symbol != Symbol::ZERO
        {
            let is_equal = literal.is_positive() == (*relation == Relation::Equal);
            return Some((Name::Equality { symbol, value: sign * value, is_equal }, used));
        }
        let symbol = text.begin_definition("all");
        self.write_literals(text, conjunction.spans);
        conjunction
            .comparisons
            .iter()
            .for_each(|(expr, relation)| self.write_comparison(text, expr, *relation));
        text.end();
        Some((
            if literal.is_positive() {
                Name::of(symbol)
            } else {
                Name::View { symbol, sign: -1, offset: 1 }
            },
            used,
        ))
    }

    fn define_sum(
        &self,
        text: &mut Text,
        x: Var,
        own: &[(usize, &Constraint)],
    ) -> Option<(Name, Vec<usize>)> {
        let mut cases =
            own.iter().filter_map(|&(place, constraint)| Some((place, solved(constraint, x)?)));
        let (place, (condition, sum)) = cases.find(|case| case.1.0 != Literal::FALSE)?;
        if condition == Literal::TRUE {
            return Some((self.name_of_sum(text, &sum, true), vec![place]));
        }
        let (_, (_, otherwise)) = cases.find(|case| case.1.0 == !condition)?;
        let symbol = text.begin_definition("if");
        self.write_literal(text, condition);
        self.write_expr(text, &sum);
        self.write_expr(text.word(":"), &otherwise);
        text.end();
        Some((Name::of(symbol), Vec::new()))
    }

    fn name_of_sum(&self, text: &mut Text, sum: &LinearExpr, may_be_view: bool) -> Name {
        if let [(1, y)] = sum.terms[..]
            && let Name::View { symbol, sign, offset: 0 } = self.get(y.index())
            && may_be_view
            && sum.constant.unsigned_abs() < LARGEST_OFFSET
        {
            return Name::View { symbol, sign, offset: sum.constant as i64 };
        }
        let symbol = text.begin_definition("sum");
        self.write_expr(text, sum);
        text.end();
        Name::of(symbol)
    }

    fn define_function(
        &self,
        text: &mut Text,
        x: Var,
        own: &[(usize, &Constraint)],
    ) -> Option<(Name, Vec<usize>)> {
        let &(place, Constraint { kind: Kind::Function(application), .. }) = own.first()? else {
            return None;
        };
        let Application { function, arguments, result, .. } = *application;
        let (kind, count) = match function {
            _ if result != x || arguments.contains(&x) => return None,
            Function::Product => ("times", 2),
            Function::Quotient => ("div", 2),
            Function::Remainder => ("mod", 2),
            Function::Pow => ("pow", 2),
            Function::Min => ("min", 2),
            Function::Max => ("max", 2),
            Function::Abs => ("abs", 1),
            Function::Div | Function::Mod | Function::Distance => return None,
        };
        let arguments = arguments.map(|y| match self.get(y.index()) {
            name @ (Name::View { sign: 1, offset: 0, .. }
            | Name::View { symbol: Symbol::ZERO, .. }) => name,
            _ => self.name_of_sum(text, &y.into(), false),
        });
        let symbol = text.begin_definition(kind);
        for name in &arguments[..count] {
            match *name {
                Name::View { symbol: Symbol::ZERO, offset, .. } => text.int(offset),
                Name::View { symbol, .. } => text.symbol(symbol),
                _ => unreachable!("a sum is a view"),
            };
        }
        text.end();
        Some((Name::of(symbol), vec![place]))
    }

    /// Writes that a clause follows from the model, and is a constraint from now on.
    pub fn imply_clause(&self, text: &mut Text, atoms: impl Iterator<Item = Atom>) {
        text.begin_step('m');
        self.write_literals(text, atoms.map(|atom| !atom));
        text.end();
    }

    /// The same for a linear constraint or a clause, with its conditions.
    pub fn imply(&self, text: &mut Text, constraint: &Constraint) {
        for (condition, truth) in [(constraint.holds, true), (constraint.fails, false)] {
            let unless = [Atom::from(!condition)].into_iter();
            match &constraint.kind {
                _ if condition == Literal::FALSE => {}
                Kind::Linear(expr, relation) => {
                    let (expr, relation) = if truth {
                        (expr.clone(), *relation)
                    } else {
                        expr.clone().opposite(*relation)
                    };
                    text.begin_step('m');
                    self.write_literals(text, (condition != Literal::TRUE).then_some(condition));
                    self.write_comparison(text, &expr, relation);
                    text.end();
                }
                Kind::Clause(all) if truth => {
                    self.imply_clause(text, unless.chain(all.iter().map(|&own| own.into())))
                }
                Kind::Clause(all) => all.iter().for_each(|&own| {
                    self.imply_clause(text, unless.clone().chain([(!own).into()]))
                }),
                _ => {}
            }
        }
    }
}
