//! Rules, and loops over them.

use proc_macro2::{Delimiter, TokenTree};

use super::{Checker, Role};
use crate::diagnostics::Checked;
use crate::indexical::lower;
use crate::indexical::tree::{ClauseKind, Statement};
use crate::syntax::{Cursor, Expr, Parser, Precedence, split_generator};

impl Checker<'_> {
    pub(super) fn rules(&mut self, mut cursor: Cursor, kind: ClauseKind) -> Vec<Statement> {
        let mut rules = Vec::new();
        while !cursor.is_empty() {
            let is_loop = cursor.sees("for");
            match if is_loop { self.each(&mut cursor, kind) } else { self.rule(&mut cursor, kind) }
            {
                Ok(rule) => rules.push(rule),
                Err(_) => skip_rule(&mut cursor),
            }
            cursor.eat(",");
        }
        rules
    }

    /// `X in range`
    fn rule(&mut self, cursor: &mut Cursor, kind: ClauseKind) -> Checked<Statement> {
        let mut parser = self.parser(cursor.take());
        let parsed = parse_rule(&mut parser);
        *cursor = parser.cursor;
        let (target, range) = parsed?;
        let (target, range) = (self.variable(&target), self.range(&range));
        let target = target?.0;
        let triggers = lower::triggers(&target, &range, kind, self.diagnostics);
        Ok(Statement::In { target, range: Box::new(range), triggers })
    }

    /// `for i in 0..n { rules }`
    fn each(&mut self, cursor: &mut Cursor, kind: ClauseKind) -> Checked<Statement> {
        let is_block =
            |token: &_| matches!(token, TokenTree::Group(g) if g.delimiter() == Delimiter::Brace);
        let length = cursor.rest().iter().position(is_block).unwrap_or(cursor.rest().len());
        let (start, keyword) = (cursor.position(), cursor.span());
        let region = cursor.advance(length);
        let header = Cursor::new(cursor.since(start).to_vec(), keyword);
        let Some(block) = cursor.eat_group(Delimiter::Brace) else {
            let message = "this `for` has no rules: write `for i in 0..n { Xs[i] in range }`";
            return self.diagnostics.fail(keyword, message);
        };
        let (_, clauses) = split_generator(header, self.diagnostics)?;
        let (list, rules) = self.descend(region, |this| {
            this.generator(clauses, Role::Loop, region, |this| {
                this.rules(Cursor::inside(&block), kind)
            })
        })?;
        Ok(Statement::ForEach(list, rules))
    }
}

fn parse_rule(parser: &mut Parser<'_>) -> Checked<(Expr, Expr)> {
    if parser.cursor.sees("if") {
        let message = "a condition goes in the range: write `X in if .. { r } else { inf..sup }`";
        return parser.diagnostics.fail(parser.cursor.span(), message);
    }
    let target = parser.expr(Precedence::Unary)?;
    if parser.cursor.eat("in").is_none() {
        let message = if ["#", "=", "!=", "<", ">"].iter().any(|mark| parser.cursor.sees(mark)) {
            "expected `in`: an indexical is `X in range`, and comparisons go in `clpfd!`"
        } else if ["+", "-", "*", "/"].iter().any(|mark| parser.cursor.sees(mark)) {
            "expected `in`: one variable stands on the left, and arithmetic goes in the range"
        } else {
            "expected `in`: an indexical is `X in range`"
        };
        return parser.diagnostics.fail(parser.cursor.span(), message);
    }
    let range = parser.expr(Precedence::Union)?;
    if parser.cursor.sees("||") || parser.cursor.sees("&&") {
        let message = "ranges are joined by `|` and `&`, and rules by `,`";
        return parser.diagnostics.fail(parser.cursor.advance(2), message);
    }
    if !parser.cursor.is_empty() && !parser.cursor.sees(",") {
        return parser.unexpected();
    }
    Ok((target, range))
}

/// Recovers from an error by skipping to the comma that ends the rule. A comma within `<a, b>` does
/// not end it, so the words after each comma are examined.
fn skip_rule(cursor: &mut Cursor) {
    loop {
        cursor.until(&[","]);
        let mut after = cursor.rest().iter().skip(1).map(ToString::to_string);
        let mark =
            after.find(|word| ["in", "if", "<", "=", "#", ",", ">"].contains(&word.as_str()));
        if cursor.is_empty() || mark.is_some_and(|mark| mark != "," && mark != ">") {
            return;
        }
        cursor.advance(1);
    }
}
