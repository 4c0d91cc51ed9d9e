//! The meaning of the rules, as constant data.

use proc_macro2::{Ident, Literal, TokenStream};

use super::code;
use crate::indexical::operands::{Generator, Operand, Operands};
use crate::indexical::tree::{Condition, Fold, Items, Operation, Range, Read, Statement, Term};
use crate::syntax::{Comparison, Sign};

pub fn meaning(support: &TokenStream, operands: &Operands, rules: &[Statement]) -> TokenStream {
    let (layout, rules) = (layout(operands), Scope(operands).rules(rules));
    code!({
        use #support::{Expr::*, Layout, Meaning};
        &Meaning { operands: #layout, rules: #rules }
    })
}

fn layout(operands: &Operands) -> TokenStream {
    let [vars, integers] =
        [operands.vars.len(), operands.integers.len()].map(Literal::usize_unsuffixed);
    let own = operands.own_lists().map(|list| layout(&list.item));
    let shared = operands.shared_lists().map(|list| layout(&list.item));
    code!(Layout(#vars, #integers, &[#(#own),*], &[#(#shared),*]))
}

/// The operands among which names are looked up.
#[derive(Clone, Copy)]
struct Scope<'o>(&'o Operands);

fn place<'n>(mut names: impl Iterator<Item = &'n Ident>, name: &Ident) -> Literal {
    Literal::usize_unsuffixed(
        names.position(|own| own == name).expect("each name is an operand of its scope"),
    )
}

fn place_among(operands: &[Operand], name: &Ident) -> Literal {
    place(operands.iter().map(|operand| &operand.name), name)
}

impl Scope<'_> {
    fn for_each(self, list: &Generator, parts: impl FnOnce(Scope) -> TokenStream) -> TokenStream {
        let (number, parts) =
            (place(self.0.own_lists().map(|own| &own.name), &list.name), parts(Scope(&list.item)));
        code!(ForEach(#number, #parts))
    }

    fn items<T>(self, items: &Items<T>, emit: fn(Scope, &T) -> TokenStream) -> TokenStream {
        let written = |scope: Scope| slice(items.written().iter().map(|item| emit(scope, item)));
        match items {
            Items::Listed(_) => written(self),
            Items::ForEach(list, _) => slice([self.for_each(list, written)].into_iter()),
        }
    }

    fn rules(self, rules: &[Statement]) -> TokenStream {
        slice(rules.iter().map(|rule| match rule {
            Statement::In { target, range, .. } => self.member(target, range),
            Statement::ForEach(list, rules) => self.for_each(list, |scope| scope.rules(rules)),
        }))
    }

    fn member(self, x: &Ident, range: &Range) -> TokenStream {
        let (x, range) = (place_among(&self.0.vars, x), self.range(range));
        code!(In(#x, &#range))
    }

    fn range(self, range: &Range) -> TokenStream {
        match range {
            Range::Interval(min, max) => node(code!(Interval), [self.term(min), self.term(max)]),
            Range::Set(items) => {
                let mut items = items.iter().map(|item| node(code!(Only), [self.term(item)]));
                if items.len() == 1 {
                    items.next().unwrap_or_default()
                } else {
                    of_slice(code!(Any), slice(items))
                }
            }
            Range::Dom(y) => {
                let y = place_among(&self.0.vars, &y.var);
                code!(Dom(#y))
            }
            Range::Complement(inner) => node(code!(Not), [self.range(inner)]),
            Range::Union(parts) => {
                of_slice(code!(Any), self.items(parts, |scope, part| scope.range(part)))
            }
            Range::Intersection(parts) => {
                of_slice(code!(All), self.items(parts, |scope, part| scope.range(part)))
            }
            Range::Shifted(inner, offset) => {
                node(code!(Shifted), [self.range(inner), self.term(offset)])
            }
            Range::Times(inner, factor) => {
                node(code!(Scaled), [self.range(inner), self.term(factor)])
            }
            Range::If(test, branches) => node(
                code!(If),
                [self.condition(test), self.range(&branches[0]), self.range(&branches[1])],
            ),
        }
    }

    fn condition(self, condition: &Condition) -> TokenStream {
        let each = |parts: &[Condition]| slice(parts.iter().map(|part| self.condition(part)));
        match condition {
            Condition::Compare(comparison, a, b) => {
                let (a, b) = (self.term(a), self.term(b));
                match comparison {
                    Comparison::Equal => node(code!(Equal), [a, b]),
                    Comparison::NotEqual => node(code!(Differs), [a, b]),
                    Comparison::Less => node(code!(Less), [a, b]),
                    Comparison::AtMost => node(code!(AtMost), [a, b]),
                    Comparison::Greater => node(code!(Less), [b, a]),
                    Comparison::AtLeast => node(code!(AtMost), [b, a]),
                }
            }
            Condition::In(x, range) => self.member(x, range),
            Condition::Not(inner) => node(code!(Not), [self.condition(inner)]),
            Condition::All(parts) => of_slice(code!(All), each(parts)),
            Condition::Any(parts) => of_slice(code!(Any), each(parts)),
        }
    }

    fn term(self, term: &Term) -> TokenStream {
        let minus = |inner| node(code!(Minus), [inner]);
        match term {
            Term::Int(value) => {
                let value = super::term::integer(*value);
                code!(Int(#value))
            }
            Term::Inf => code!(Inf),
            Term::Sup => code!(Sup),
            Term::Constant(k) => {
                let k = place_among(&self.0.integers, k);
                code!(Constant(#k))
            }
            // The domain of a variable that is fixed has one value.
            Term::Read(Read::Card, _) => code!(Int(1)),
            Term::Read(_, y) => {
                let y = place_among(&self.0.vars, &y.var);
                code!(Value(#y))
            }
            Term::Minus(inner) => minus(self.term(inner)),
            Term::Sum(parts) => {
                let signed = |(sign, part): &(Sign, Term)| match sign {
                    Sign::Plus => self.term(part),
                    Sign::Minus => minus(self.term(part)),
                };
                of_slice(code!(Sum), slice(parts.iter().map(signed)))
            }
            Term::Binary(operation, operands) => {
                let [a, b] = operands.each_ref().map(|operand| self.term(operand));
                match operation {
                    Operation::Times => node(code!(Product), [a, b]),
                    Operation::DivDown => node(code!(Quotient), [a, b]),
                    Operation::DivUp => minus(node(code!(Quotient), [minus(a), b])),
                    Operation::Mod => node(code!(Remainder), [a, b]),
                }
            }
            Term::Fold(fold, items) => {
                let name = match fold {
                    Fold::Sum => code!(Sum),
                    Fold::Min => code!(Least),
                    Fold::Max => code!(Greatest),
                };
                match items {
                    Items::ForEach(list, item) if list.sharing.is_some() => {
                        let number = place(self.0.shared_lists().map(|own| &own.name), &list.name);
                        let item = Scope(&list.item).term(item);
                        code!(Shared(#number, &#name(&[#item])))
                    }
                    _ => of_slice(name, self.items(items, |scope, item| scope.term(item))),
                }
            }
            Term::Call(..) => code!(Call),
        }
    }
}

fn node<const N: usize>(name: TokenStream, parts: [TokenStream; N]) -> TokenStream {
    code!(#name(#(&#parts),*))
}

fn slice(parts: impl Iterator<Item = TokenStream>) -> TokenStream {
    code!(&[#(#parts),*])
}

fn of_slice(name: TokenStream, parts: TokenStream) -> TokenStream {
    code!(#name(#parts))
}
