//! The arguments of a constraint, and its reification.

use std::rc::Rc;

use fd_reader::program::{self, ConstraintItem, Expr};
use fd_reader::set::Set;
use fd_reader::{Diagnostic, Result};
use rustc_hash::FxHashMap;

use super::term_of;
use crate::domains::{Atom, Term};
use crate::formula::Formula;

/// The arrays of constants so far, by their address. Many constraints may name one large table.
pub type SharedArrays = FxHashMap<*const program::Term, Rc<[i64]>>;

/// Each method takes the next argument.
pub struct Call<'c> {
    item: &'c ConstraintItem<'c>,
    /// The name without `_reif` or `_imp`.
    pub predicate: &'c str,
    terms: &'c [Term],
    arrays: &'c mut SharedArrays,
    taken: usize,
}

impl<'c> Call<'c> {
    pub fn new(item: &'c ConstraintItem, terms: &'c [Term], arrays: &'c mut SharedArrays) -> Self {
        let predicate =
            item.name.strip_suffix("_reif").or(item.name.strip_suffix("_imp")).unwrap_or(item.name);
        Self { item, predicate, terms, arrays, taken: 0 }
    }

    /// The whole constraint, given the `meaning` of its predicate.
    pub fn formula(
        mut self,
        meaning: impl FnOnce(&mut Self) -> Result<Formula>,
    ) -> Result<Formula> {
        let (name, mut formula) = (self.item.name, meaning(&mut self)?);
        let may_have_result = matches!(
            name,
            "array_bool_and" | "array_bool_or" | "bool_and" | "bool_or" | "bool_xor"
        );
        if name.ends_with("_imp") {
            formula = Formula::Any(vec![(!self.boolean()?).into(), formula]);
        } else if name.ends_with("_reif") || may_have_result && self.taken < self.item.args.len() {
            formula = match self.boolean()? {
                truth if truth == true.into() => formula,
                truth => Formula::Iff(truth, formula.into()),
            };
        }
        self.require(self.taken == self.item.args.len(), "fewer arguments").map(|()| formula)
    }

    pub fn require(&self, is_met: bool, needs: &str) -> Result<()> {
        if is_met { Ok(()) } else { Err(self.needs(needs)) }
    }

    pub fn needs(&self, what: &str) -> Diagnostic {
        Diagnostic::new(format!("`{}` needs {what}", self.item.name))
    }

    pub fn unknown(&self) -> Diagnostic {
        Diagnostic::new(format!("unknown predicate `{:.80}`", self.item.name))
    }

    fn next<T>(
        &mut self,
        kind: &str,
        convert: impl FnOnce(&mut Self, &Expr) -> Option<T>,
    ) -> Result<T> {
        self.taken += 1;
        let argument = self.item.args.get(self.taken - 1).and_then(|own| convert(self, own));
        argument.ok_or_else(|| self.needs(&format!("{kind} as argument {}", self.taken)))
    }

    fn scalar<T>(&mut self, kind: &str, convert: impl Fn(program::Term) -> Option<T>) -> Result<T> {
        self.next(kind, |_, own| if let Expr::Term(term) = own { convert(*term) } else { None })
    }

    fn array<T>(
        &mut self,
        kind: &str,
        convert: impl Fn(program::Term) -> Option<T>,
    ) -> Result<Vec<T>> {
        self.next(kind, |_, own| {
            if let Expr::Terms(all) = own {
                all.iter().copied().map(convert).collect()
            } else {
                None
            }
        })
    }

    pub fn term(&mut self) -> Result<Term> {
        self.scalar("an integer", |own| Some(term_of(own, self.terms)))
    }

    pub fn terms(&mut self) -> Result<Vec<Term>> {
        self.array("an array of integers", |own| Some(term_of(own, self.terms)))
    }

    pub fn boolean(&mut self) -> Result<Atom> {
        self.scalar("a Boolean", |own| own.is_bool().then(|| term_of(own, self.terms).at_least(1)))
    }

    pub fn booleans(&mut self) -> Result<Vec<Atom>> {
        self.array("an array of Booleans", |own| {
            own.is_bool().then(|| term_of(own, self.terms).at_least(1))
        })
    }

    pub fn constant(&mut self) -> Result<i64> {
        self.scalar("a constant", program::Term::constant)
    }

    pub fn constants(&mut self) -> Result<Rc<[i64]>> {
        self.next("an array of constants", |call, own| {
            let Expr::Terms(all) = own else { return None };
            call.arrays.get(&all.as_ptr()).cloned().or_else(|| {
                let read = all.iter().map(|term| term.constant()).collect::<Option<_>>()?;
                Some(call.arrays.entry(all.as_ptr()).or_insert(read).clone())
            })
        })
    }

    pub fn set(&mut self) -> Result<Set> {
        self.next("a constant set", |_, own| own.to_set())
    }

    pub fn sets(&mut self) -> Result<Vec<Set>> {
        self.next("an array of constant sets", |_, own| {
            own.items()?.iter().map(Expr::to_set).collect()
        })
    }

    /// The terms less the index that they count from.
    pub fn counted_from_zero(&self, mut terms: Vec<Term>, first: i64) -> Result<Vec<Term>> {
        self.require(i32::try_from(first).is_ok(), "a first index below 2^31")?;
        terms.iter_mut().for_each(|term| term.offset -= first);
        Ok(terms)
    }
}
