//! Reading a store, with its variables checked.

use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

use super::observer::Name;
use super::{Kernel, Observer};
use crate::base::{Error, Lineage, Var};
use crate::domain::Context;
use crate::range::Open;

impl Kernel {
    /// The domains, as a propagator reads them.
    #[inline]
    pub fn context(&self) -> &Context {
        &self.model.cx
    }

    /// Whether `x` is a variable of this store that has not been undone.
    #[inline]
    pub fn knows(&self, x: Var) -> bool {
        self.model.cx.lineage.contains(x)
    }

    /// Whether the user made `x`. If not, it is a temporary of some constraint.
    #[doc(hidden)]
    pub fn is_declared(&self, x: Var) -> bool {
        self.model.is_declared(x)
    }

    #[doc(hidden)]
    pub fn lineage(&self) -> &Lineage {
        &self.model.cx.lineage
    }

    #[track_caller]
    pub(super) fn known(&self, x: Var) -> Var {
        assert!(self.knows(x), "cannot read {x:?}: {}", Error::UnknownVar);
        x
    }

    /// The value of `x`, once it has only one. In a failed store it has none.
    #[track_caller]
    pub fn value(&self, x: Var) -> Option<i64> {
        self.context().value(self.known(x)).filter(|_| self.failed.is_none())
    }

    /// The lower bound of `x`, or [`INF`](crate::INF).
    #[track_caller]
    pub fn min(&self, x: Var) -> i64 {
        self.context().min(self.known(x))
    }

    /// The upper bound of `x`, or [`SUP`](crate::SUP).
    #[track_caller]
    pub fn max(&self, x: Var) -> i64 {
        self.context().max(self.known(x))
    }

    /// The number of values of `x`, or `u64::MAX` if it is unbounded.
    #[track_caller]
    pub fn size(&self, x: Var) -> u64 {
        self.context().size(self.known(x))
    }

    /// Whether `value` is in the domain of `x`.
    #[track_caller]
    pub fn contains(&self, x: Var, value: i64) -> bool {
        self.context().contains(self.known(x), value)
    }

    /// The values of `x`, ascending.
    #[track_caller]
    pub fn values(&self, x: Var) -> impl Iterator<Item = i64> + '_ {
        self.context().values(self.known(x))
    }

    /// A copy of the domain of `x`. It prints as `1..3 | 7`.
    #[track_caller]
    pub fn domain(&self, x: Var) -> Open {
        self.context().domain(self.known(x))
    }

    /// Names `x` in failures, traces and pictures.
    #[track_caller]
    pub fn set_name(&mut self, x: Var, name: impl Into<String>) {
        self.model.names.set(self.known(x), name.into());
    }

    /// The name of `x`, if it was given one.
    #[track_caller]
    pub fn name(&self, x: Var) -> Option<&str> {
        self.model.names.get(self.known(x))
    }

    /// Tells `observer` of all propagation from now on, in the place of any earlier one.
    pub fn observe(&mut self, observer: Arc<dyn Observer>) {
        self.model.set_observer(Some(observer));
    }

    /// Removes the observer.
    pub fn stop_observing(&mut self) {
        self.model.set_observer(None);
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut map = f.debug_map();
        for x in self.context().vars() {
            map.entry(&format_args!("{}", Name(x, self.name(x))), &self.domain(x));
        }
        map.finish()
    }
}
