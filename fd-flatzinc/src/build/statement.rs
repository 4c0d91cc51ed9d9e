//! One constraint of a program, on its way into the store.

use clpfd::prelude::*;

use super::Instance;
use super::arguments::{Arguments, Bool, argument};
use crate::problem::{Problem, Result};
use crate::program::Call;

/// What is said of a predicate. Unless it just holds, its last argument is a Boolean.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Holds,
    Equivalent,
    Implied,
}

pub struct Statement<'s, 'a> {
    pub instance: &'s mut Instance,
    pub call: &'s Call<'a>,
    /// The name without `_reif` or `_imp`, so that every predicate has both forms.
    pub predicate: &'a str,
    mode: Mode,
}

impl<'s, 'a> Statement<'s, 'a> {
    pub fn new(instance: &'s mut Instance, call: &'s Call<'a>) -> Self {
        let name = call.name;
        let (predicate, mode) = match (name, call.args.len()) {
            ("array_bool_and" | "array_bool_or", 2..)
            | ("bool_and" | "bool_or" | "bool_xor", 3..) => (name, Mode::Equivalent),
            _ => None
                .or_else(|| Some((name.strip_suffix("_reif")?, Mode::Equivalent)))
                .or_else(|| Some((name.strip_suffix("_imp")?, Mode::Implied)))
                .unwrap_or((name, Mode::Holds)),
        };
        Self { instance, call, predicate, mode }
    }

    /// The arguments of the predicate itself.
    pub fn arguments<A: Arguments>(&mut self) -> Result<A> {
        let Call { name, args, .. } = self.call;
        let (wanted, given) = (A::COUNT + usize::from(self.mode != Mode::Holds), args.len());
        if given != wanted {
            return Err(Problem::new(format!("`{name}` takes {wanted} arguments, not {given}")));
        }
        A::of(name, args, self.instance)
    }

    /// Fails, unless `is_met`, with what the predicate `needs`.
    pub fn require(&self, is_met: bool, needs: &str) -> Result<()> {
        if is_met {
            Ok(())
        } else {
            Err(Problem::new(format!("`{}` needs {needs}", self.call.name)))
        }
    }

    pub fn bounds(&self, operand: Scalar) -> (i64, i64) {
        match operand {
            Scalar::Var(x) => self.instance.store.context().bounds(x),
            Scalar::Int(value) => (value, value),
        }
    }

    /// Posts the meaning of the predicate, in the form that the program asks for.
    pub fn post(&mut self, meaning: impl Constraint) -> Result<()> {
        if self.mode == Mode::Holds {
            return self.instance.post(meaning);
        }
        let Call { name, args, .. } = self.call;
        let Bool(truth) = argument(name, args, args.len() - 1, self.instance)?;
        match self.mode {
            Mode::Implied => self.instance.post(clpfd! { truth #==> meaning }),
            _ => self.instance.post(clpfd! { truth #<==> meaning }),
        }
    }
}
