//! The Rust code in a constraint, which is all evaluated when the constraint is made.

use std::rc::Rc;

use proc_macro2::{Ident, Span, TokenTree};

use crate::syntax::{Clause, Comparison};

/// The operands of a constraint, or those of one item of a generator.
#[derive(Default)]
pub struct Operands {
    pub vars: Vec<Operand>,
    pub integers: Vec<Operand>,
    /// Paths, and how many arguments each is called with.
    pub functions: Vec<(Operand, usize)>,
    pub lists: Vec<Rc<Generator>>,
}

pub struct Operand {
    /// What the expansion calls it.
    pub name: Ident,
    pub tokens: Vec<TokenTree>,
    /// A key that two operands share only if they surely have the same value.
    pub identity: Option<String>,
}

/// A generator. It is run when the constraint is made, and gives a list with the operands of each
/// item.
pub struct Generator {
    pub name: Ident,
    pub clauses: Vec<Clause>,
    pub item: Operands,
    /// For a fold within a loop, if the turns of the loop share one list.
    pub sharing: Option<Sharing>,
}

/// How a generator is run once for all the turns of a loop.
pub struct Sharing {
    /// Its clauses without the pivot. A filter is left out, and the end of a range is [`extreme`].
    pub clauses: Vec<Clause>,
    /// Without one, each turn takes all the items.
    pub selector: Option<Selector>,
}

/// A turn takes the items whose key compares so with the pivot.
pub struct Selector {
    pub key: Key,
    pub comparison: Comparison,
    pub pivot: Vec<TokenTree>,
}

/// A number that rises along the first clause of a generator.
pub enum Key {
    /// The counter of a range that ends or starts at the pivot.
    Counter(Ident),
    /// A counter, and the place among the clauses of the filter that compared it with the pivot.
    Filtered(Ident, usize),
    /// The place in a slice or an iterator that is cut off at the pivot.
    Place,
}

/// The name for the pivot that selects the most items.
pub fn extreme() -> Ident {
    Ident::new("extreme", Span::mixed_site())
}

impl Operands {
    /// The lists of which each item has its own.
    pub fn own_lists(&self) -> impl Iterator<Item = &Generator> {
        self.lists.iter().map(|list| &**list).filter(|list| list.sharing.is_none())
    }

    /// The lists that the turns of a loop share, if these are the operands of one turn.
    pub fn shared_lists(&self) -> impl Iterator<Item = &Generator> {
        self.lists.iter().map(|list| &**list).filter(|list| list.sharing.is_some())
    }
}
