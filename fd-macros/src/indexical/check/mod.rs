//! From tokens to a tree of rules. A part that is wrong is reported and replaced by a harmless
//! one, so that the rest is still checked.

mod arguments;
mod condition;
mod range;
mod rules;
mod rust;
mod sharing;
mod term;

use proc_macro2::{Group, Ident, Span, TokenTree};

use self::arguments::Signature;
pub use self::arguments::{Argument, Type};
use super::definition::Definition;
use super::operands::Operands;
use super::tree::{ClauseKind, Constraint, Items};
use crate::diagnostics::{Checked, Diagnostics, Region};
use crate::syntax::{
    Clause, Cursor, Expr, MAX_DEPTH, Parser, Precedence, split_generator, too_deep,
};

pub fn inline(tokens: &[TokenTree], diagnostics: &mut Diagnostics) -> Constraint {
    let body = Cursor::new(tokens.iter().cloned(), Span::call_site());
    Checker::new(Signature::default(), diagnostics).constraint(&[(ClauseKind::Holds, body)])
}

pub fn definition(
    definition: &Definition,
    diagnostics: &mut Diagnostics,
) -> (Vec<Argument>, Constraint) {
    let mut checker = Checker::new(Signature::parse(&definition.head, diagnostics), diagnostics);
    let constraint = checker.constraint(&definition.clauses);
    (checker.signature.finish(checker.diagnostics), constraint)
}

struct Checker<'a> {
    diagnostics: &'a mut Diagnostics,
    signature: Signature,
    /// The operands of the innermost generator, or outside any, those of the constraint.
    operands: Operands,
    /// The names that the enclosing generators bind.
    bound: Vec<Ident>,
    /// The clauses of the innermost generator, if that is a loop over rules.
    enclosing_loop: Option<Vec<Clause>>,
    names_given: usize,
    depth: usize,
}

/// What a generator is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Loop,
    TermFold,
    RangeFold,
}

impl<'a> Checker<'a> {
    fn new(signature: Signature, diagnostics: &'a mut Diagnostics) -> Self {
        let operands = Operands::default();
        Self {
            diagnostics,
            signature,
            operands,
            bound: Vec::new(),
            enclosing_loop: None,
            names_given: 0,
            depth: 0,
        }
    }

    fn constraint(&mut self, clauses: &[(ClauseKind, Cursor)]) -> Constraint {
        let checked =
            |(kind, body): &(ClauseKind, Cursor)| (*kind, self.rules(body.clone(), *kind));
        let clauses = clauses.iter().map(checked).collect();
        Constraint { operands: std::mem::take(&mut self.operands), clauses }
    }

    fn parser(&mut self, cursor: Cursor) -> Parser<'_> {
        Parser::of_indexical(cursor, self.diagnostics)
    }

    /// Runs `check` one level of nesting deeper, or reports that the input nests too deeply.
    fn descend<T>(
        &mut self,
        place: Region,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if self.depth >= MAX_DEPTH {
            return self.diagnostics.fail(place, too_deep());
        }
        self.depth += 1;
        let checked = check(self);
        self.depth -= 1;
        checked
    }

    /// The expressions between the commas of a group.
    fn listed(&mut self, group: &Group) -> Checked<Vec<Expr>> {
        let (mut parser, mut items) = (self.parser(Cursor::inside(group)), Vec::new());
        while !parser.cursor.is_empty() {
            items.push(parser.expr(Precedence::Iff)?);
            if parser.cursor.eat(",").is_none() && !parser.cursor.is_empty() {
                return parser.unexpected();
            }
        }
        Ok(items)
    }

    /// `a, b, c` or `a for i in 0..n`.
    fn items<T>(
        &mut self,
        group: &Group,
        role: Role,
        check: fn(&mut Self, &Expr) -> T,
    ) -> Checked<Items<T>> {
        let (body, clauses) = split_generator(Cursor::inside(group), self.diagnostics)?;
        if clauses.is_empty() {
            let items = self.listed(group)?;
            return Ok(Items::Listed(items.iter().map(|item| check(self, item)).collect()));
        }
        let body = self.parser(body).whole()?;
        let (list, item) = self.generator(clauses, role, body.region, |this| check(this, &body))?;
        Ok(Items::ForEach(list, Box::new(item)))
    }
}
