//! Small tools that know nothing of constraints.

pub(crate) mod bits;
pub(crate) mod gcd;
pub(crate) mod hash;
pub(crate) mod lock;
pub(crate) mod minimal;
pub(crate) mod random;
pub(crate) mod repeats;
pub(crate) mod sort;
