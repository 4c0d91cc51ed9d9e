//! The parts of a rule that are Rust: variables, `c(..)`, functions and generators.

use std::rc::Rc;

use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenTree};

use super::arguments::variable_in_rust;
use super::sharing::sharing;
use super::term::FUNCTIONS;
use super::{Checker, Role};
use crate::diagnostics::{Checked, Region};
use crate::indexical::operands::{Generator, Operand};
use crate::indexical::tree::{ReadVar, Term};
use crate::syntax::{
    Clause, Cursor, Expr, Kind, MAX_DEPTH, grouped, identity, is_punct, split_commas, text,
    too_deep,
};

impl Checker<'_> {
    /// The name of the operand for a variable, and how it was written.
    pub(super) fn variable(&mut self, expr: &Expr) -> Checked<(Ident, String)> {
        let is_ours = |name: &Ident| FUNCTIONS.iter().any(|function| name == function);
        let tokens = match (&expr.bare().kind, literal(expr)) {
            (_, Some(value)) => vec![Literal::i64_suffixed(value).into()],
            (Kind::Braces(block), _) => vec![block.clone().into()],
            (Kind::Rust(rust), _)
                if !rust.call.as_ref().and_then(|c| c.name()).is_some_and(is_ours) =>
            {
                rust.tokens.clone()
            }
            _ => {
                let message = "expected one variable here: arithmetic goes in the range, \
                               as in `X in min(Y) + 1..sup`";
                return self.diagnostics.fail(expr.region, message);
            }
        };
        match tokens.as_slice() {
            [TokenTree::Ident(name)] if self.bound.contains(name) => {}
            [TokenTree::Ident(name)] => self.signature.use_as_variable(name, self.diagnostics),
            _ => self.scan(&tokens)?,
        }
        let written = text(&tokens);
        let operand = self.operand(tokens);
        Ok((intern(&mut self.operands.vars, operand), written))
    }

    /// The argument of `min`, `max`, `val`, `card` or `dom`.
    pub(super) fn reading(
        &mut self,
        function: &Ident,
        arguments: &[Expr],
        region: Region,
    ) -> Checked<ReadVar> {
        let [argument] = arguments else {
            let message = format!("`{function}` takes one variable: write `{function}(Y)`");
            return self.diagnostics.fail(region, message);
        };
        let (var, text) = self.variable(argument)?;
        Ok(ReadVar { var, text, region })
    }

    /// `c(expr)`
    pub(super) fn constant(&mut self, arguments: &Group, region: Region) -> Checked<Term> {
        let tokens: Vec<_> = arguments.stream().into_iter().collect();
        let negated = tokens.first().is_some_and(|first| is_punct(first, '-'));
        if let [TokenTree::Literal(_)] = &tokens[usize::from(negated)..] {
            let literal = self.parser(Cursor::inside(arguments)).whole()?;
            return Ok(self.term(&literal));
        }
        let mut cursor = Cursor::inside(arguments);
        if cursor.until(&[","]).is_empty() || !cursor.is_empty() {
            return self.diagnostics.fail(region, "`c` takes one Rust integer: write `c(K)`");
        }
        if let [TokenTree::Ident(list), TokenTree::Group(_)] = tokens.as_slice()
            && self.signature.is_list_of_variables(list)
        {
            return self.diagnostics.fail(list.span(), variable_in_rust(&text(&tokens)));
        }
        self.scan(&tokens)?;
        let operand = self.operand(grouped(&tokens));
        Ok(Term::Constant(intern(&mut self.operands.integers, operand)))
    }

    pub(super) fn function(&mut self, path: &[TokenTree], arity: usize) -> Ident {
        let operand = self.operand(path.to_vec());
        let name = operand.name.clone();
        self.operands.functions.push((operand, arity));
        name
    }

    /// Checks the body of a generator, whose operands are its own.
    pub(super) fn generator<T>(
        &mut self,
        clauses: Vec<Clause>,
        role: Role,
        region: Region,
        body: impl FnOnce(&mut Self) -> T,
    ) -> Checked<(Rc<Generator>, T)> {
        if clauses.len() > MAX_DEPTH {
            return self.diagnostics.fail(region, too_deep());
        }
        let (outer, bound) = (std::mem::take(&mut self.operands), self.bound.len());
        for clause in &clauses {
            let (Clause::For { iterator: code, .. } | Clause::If(code)) = clause;
            // The mistake is reported, and the body can be checked all the same.
            let _ = self.scan(code);
            if let Clause::For { pattern, .. } = clause {
                collect_names(pattern, &mut self.bound);
            }
        }
        let own_loop = (role == Role::Loop).then(|| clauses.clone());
        let enclosing_loop = std::mem::replace(&mut self.enclosing_loop, own_loop);
        let checked = body(self);
        self.enclosing_loop = enclosing_loop;
        self.bound.truncate(bound);
        let item = std::mem::replace(&mut self.operands, outer);
        let outer = self.enclosing_loop.as_ref().filter(|_| role == Role::TermFold);
        let sharing = outer.and_then(|outer| sharing(outer, &clauses, &item));
        let list = Rc::new(Generator { name: self.fresh_name("items"), clauses, item, sharing });
        self.operands.lists.push(list.clone());
        Ok((list, checked))
    }

    fn operand(&mut self, tokens: Vec<TokenTree>) -> Operand {
        let initial = text(&tokens).chars().find(char::is_ascii_alphabetic).unwrap_or('k');
        let name = self.fresh_name(&initial.to_ascii_lowercase().to_string());
        Operand { name, identity: identity(&tokens), tokens }
    }

    fn fresh_name(&mut self, stem: &str) -> Ident {
        self.names_given += 1;
        Ident::new(&format!("{stem}{}", self.names_given), Span::mixed_site())
    }

    /// Notes the arguments that Rust code uses, and reports a read of a variable in it.
    fn scan(&mut self, code: &[TokenTree]) -> Checked<()> {
        self.scan_within(code, true)
    }

    fn scan_within(&mut self, code: &[TokenTree], certain: bool) -> Checked<()> {
        let binds = |token: &TokenTree| match token {
            TokenTree::Ident(word) => word == "let" || word == "for" || word == "match",
            other => is_punct(other, '|'),
        };
        let certain = certain && !code.iter().any(binds);
        for (index, token) in code.iter().enumerate() {
            let next = code.get(index + 1);
            match token {
                TokenTree::Group(group) => {
                    self.scan_within(&group.stream().into_iter().collect::<Vec<_>>(), certain)?;
                }
                TokenTree::Ident(_) if is_member(&code[..index]) => {}
                TokenTree::Ident(name) if is_read(name, next) => {
                    let message = format!(
                        "this Rust code runs before any variable has a value: \
                         `{name}(..)` belongs in a term of the rule"
                    );
                    return self.diagnostics.fail(name.span(), message);
                }
                TokenTree::Ident(name) if !self.bound.contains(name) => {
                    self.signature.use_in_rust(name, next, certain, self.diagnostics);
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn literal(expr: &Expr) -> Option<i64> {
    match &expr.bare().kind {
        Kind::Int(value) => Some(*value),
        Kind::Minus(inner) => literal(inner).map(|value| -value),
        _ => None,
    }
}

/// Adds an operand unless it is there, and gives its name.
fn intern(operands: &mut Vec<Operand>, operand: Operand) -> Ident {
    let same = |known: &&Operand| known.identity.is_some() && known.identity == operand.identity;
    operands.iter().find(same).map(|known| known.name.clone()).unwrap_or_else(|| {
        let name = operand.name.clone();
        operands.push(operand);
        name
    })
}

/// Whether a name after these tokens is a field, a method or the end of a path.
fn is_member(before: &[TokenTree]) -> bool {
    let ends_with = |mark, count: usize| {
        before.iter().rev().take_while(|token| is_punct(token, mark)).count() == count
    };
    ends_with('.', 1) || ends_with(':', 2)
}

fn is_read(name: &Ident, next: Option<&TokenTree>) -> bool {
    ["min", "max", "val", "dom", "card"].iter().any(|read| name == read)
        && matches!(next, Some(TokenTree::Group(arguments))
            if arguments.delimiter() == Delimiter::Parenthesis && split_commas(arguments).len() == 1)
}

pub(super) fn collect_names(pattern: &[TokenTree], names: &mut Vec<Ident>) {
    for token in pattern {
        match token {
            TokenTree::Ident(name) => names.push(name.clone()),
            TokenTree::Group(group) => {
                collect_names(&group.stream().into_iter().collect::<Vec<_>>(), names);
            }
            _ => {}
        }
    }
}
