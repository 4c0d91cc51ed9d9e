//! Makes a partial function total, by replacing an argument for which it is undefined.

use fd_runtime::{
    Chain, Context, Error, Failure, Literal, Model, Propagator, Reason, Status, Var, Watches,
};

use crate::constraints::difference::explain_disjoint;

/// `safe` is `argument` if `defined` is true, and else `default`.
///
/// The function is applied to `safe`, so its result has exactly one value in each solution, even
/// under a connective that lets the argument be, say, a zero divisor.
#[derive(Clone)]
pub(crate) struct SafeArgument {
    pub defined: Literal,
    pub argument: Var,
    pub default: i64,
    pub safe: Var,
}

impl SafeArgument {
    /// Adds it as a propagator, and runs it. The caller records what it means.
    #[inline]
    pub fn post(self, model: &mut Model) -> Result<(), Error> {
        model.unrecorded(|model| super::function::run(model, self))
    }
}

impl Propagator for SafeArgument {
    const BOXED: bool = true;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&[self.defined.var(), self.argument, self.safe], Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let Self { defined, argument, default, safe } = *self;
        if !cx.contains(safe, default) {
            cx.make_true(defined)?;
        }
        match cx.truth(defined) {
            Some(true) => {
                cx.tell_shifted(safe, argument, 0)?;
                cx.tell_shifted(argument, safe, 0)?;
            }
            Some(false) => return cx.fix(safe, default).map(|()| Status::Entailed),
            None => {
                let (min, max) = cx.bounds(argument);
                cx.set_bounds(safe, min.min(default), max.max(default))?;
            }
        }
        Ok(Status::Active)
    }

    /// Rules out that the function is defined, and then that it is not.
    #[inline]
    fn explain(&self, reason: &mut Reason) {
        let Self { defined, argument, default, safe } = *self;
        if reason.is_true(!defined) {
            reason.literal(!defined);
        } else {
            explain_disjoint(reason, safe, argument, 0);
        }
        let (min, max) = reason.supposed(safe);
        if reason.is_true(defined) && (min..=max).contains(&default) {
            reason.literal(defined);
        } else {
            reason.not_equal(safe, default);
        }
    }
}
