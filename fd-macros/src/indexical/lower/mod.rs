//! What must be worked out about a rule before it can be written as code.

mod magnitude;
mod monotonicity;

pub use magnitude::{Width, is_exact, width};
pub use monotonicity::triggers;
