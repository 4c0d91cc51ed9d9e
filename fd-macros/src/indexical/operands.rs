//! The Rust code in a constraint, which is all evaluated when the constraint is made.

use std::rc::Rc;

use proc_macro2::{Ident, TokenTree};

use crate::syntax::Clause;

/// The operands of a constraint, or those of one item of a generator.
#[derive(Default)]
pub struct Operands {
    pub vars: Vec<Operand>,
    pub integers: Vec<Operand>,
    /// Paths, and how many arguments each is called with.
    pub functions: Vec<(Operand, usize)>,
    pub lists: Vec<Rc<List>>,
}

pub struct Operand {
    /// What the expansion calls it.
    pub name: Ident,
    pub tokens: Vec<TokenTree>,
    /// Shared by the operands that surely have one value.
    pub identity: Option<String>,
}

/// A generator, which is run to a list of the operands of its items.
pub struct List {
    pub name: Ident,
    pub clauses: Vec<Clause>,
    pub item: Operands,
}
