//! Constraints that may be given up, at a price.

use std::fmt;

use fd_runtime::{Constraint, Error, Integer, Literal};

use crate::search::{Solution, describe};
use crate::{Store, Term, term};

/// Soft constraints: each has a weight, which a solution pays if it breaks that constraint.
///
/// ```
/// use clpfd::Soft;
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let day = store.var(1..=5);
/// let mut wishes = Soft::new();
/// wishes.add(&mut store, 3, clpfd! { day #<= 2 }.named("Ann likes it early"))?;
/// wishes.add(&mut store, 2, clpfd! { day #>= 4 }.named("Bob likes it late"))?;
/// let best = store.solve().minimize(wishes.penalty())?.unwrap();
/// assert_eq!(best.objective, 2);
/// assert_eq!(wishes.given_up(&best.solution)[0].description, "Bob likes it late");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Soft(Vec<(Wish, Literal)>);

/// One soft constraint. It prints as its description and its weight.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wish {
    /// How many were added before it.
    pub position: usize,
    /// What it costs to give it up.
    pub weight: i64,
    /// Its name, or else its text with the names of its variables and its integers.
    pub description: String,
}

impl Soft {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a constraint that can be reified. A `weight` below 0 is an error, which leaves the
    /// store as it was.
    pub fn add<R>(
        &mut self,
        store: &mut Store<R>,
        weight: impl Integer,
        constraint: impl Constraint,
    ) -> Result<(), Error> {
        let weight = fd_runtime::to_value(weight.wide())?;
        if weight < 0 {
            return Err(Error::InvalidArgument("the weight of a soft constraint is negative"));
        }
        let description = describe(store, &|model| constraint.to_literal(model).map(drop))?;
        let holds = store.post_giving(|model| constraint.to_literal(model))?;
        self.0.push((Wish { position: self.0.len(), weight, description }, holds));
        Ok(())
    }

    /// The sum of the weights of those that are broken.
    #[inline]
    pub fn penalty(&self) -> Term {
        let price = |(wish, holds): &(Wish, Literal)| match holds.is_positive() {
            true => term! { wish.weight * (1 - holds.var()) },
            false => term! { wish.weight * holds.var() },
        };
        self.0.iter().map(price).sum()
    }

    /// Those that a solution breaks, in the order of their adding.
    ///
    /// # Panics
    ///
    /// If the solution is of another store, or from before one of them was added.
    pub fn given_up(&self, solution: &Solution) -> Vec<&Wish> {
        let is_broken = |(wish, holds): &&(Wish, Literal)| match solution.get(holds.var()) {
            Some(value) => (value == 1) != holds.is_positive(),
            None => panic!(
                "this solution is older than the soft constraint `{}`, or of another store",
                wish.description
            ),
        };
        self.0.iter().filter(is_broken).map(|(wish, _)| wish).collect()
    }
}

impl fmt::Display for Wish {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} (weight {})", self.description, self.weight)
    }
}
