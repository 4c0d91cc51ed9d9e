//! A constraint item while it is posted: checks the types of its arguments, and reifies it.

use clpfd::prelude::*;

use super::Instance;
use super::arguments::{Arguments, Bool, argument};
use fd_reader::program::ConstraintItem;
use fd_reader::{Diagnostic, Result};

/// How a call is reified. A reified call has one more argument, its Boolean `b`, at the end.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reification {
    None,
    /// `b` is equivalent to the constraint, as in `_reif`.
    Full,
    /// `b` implies the constraint, as in `_imp`.
    Half,
}

pub struct TypedCall<'s, 'a> {
    pub instance: &'s mut Instance,
    pub item: &'s ConstraintItem<'a>,
    /// The name without `_reif` or `_imp`, so that every predicate has both forms.
    pub predicate: &'a str,
    reification: Reification,
}

impl<'s, 'a> TypedCall<'s, 'a> {
    pub fn new(instance: &'s mut Instance, item: &'s ConstraintItem<'a>) -> Self {
        let name = item.name;
        let (predicate, reification) = match (name, item.args.len()) {
            ("array_bool_and" | "array_bool_or", 2..)
            | ("bool_and" | "bool_or" | "bool_xor", 3..) => (name, Reification::Full),
            _ => None
                .or_else(|| Some((name.strip_suffix("_reif")?, Reification::Full)))
                .or_else(|| Some((name.strip_suffix("_imp")?, Reification::Half)))
                .unwrap_or((name, Reification::None)),
        };
        Self { instance, item, predicate, reification }
    }

    /// The arguments, without the Boolean of a reified call.
    pub fn arguments<A: Arguments>(&mut self) -> Result<A> {
        let ConstraintItem { name, args, .. } = self.item;
        let (wanted, given) =
            (A::COUNT + usize::from(self.reification != Reification::None), args.len());
        if given != wanted {
            return Err(Diagnostic::new(format!("`{name}` takes {wanted} arguments, not {given}")));
        }
        A::of(name, args, self.instance)
    }

    pub fn is_reified(&self) -> bool {
        self.reification != Reification::None
    }

    /// Checks a condition on the arguments. `needs` says in words what it is.
    pub fn require(&self, is_met: bool, needs: &str) -> Result<()> {
        if is_met {
            Ok(())
        } else {
            Err(Diagnostic::new(format!("`{}` needs {needs}", self.item.name)))
        }
    }

    pub fn bounds(&self, operand: Scalar) -> (i64, i64) {
        match operand {
            Scalar::Var(x) => self.instance.store.context().bounds(x),
            Scalar::Int(value) => (value, value),
        }
    }

    /// Posts `meaning`, reified as the call asks.
    pub fn post(&mut self, meaning: impl Constraint) -> Result<()> {
        if self.reification == Reification::None {
            return self.instance.post(meaning);
        }
        let ConstraintItem { name, args, .. } = self.item;
        let Bool(truth) = argument(name, args, args.len() - 1, self.instance)?;
        match self.reification {
            Reification::Half => self.instance.post(clpfd! { truth #==> meaning }),
            _ => self.instance.post(clpfd! { truth #<==> meaning }),
        }
    }
}
