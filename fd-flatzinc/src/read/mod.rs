//! From the bytes of a FlatZinc file to a [`Program`](crate::program::Program).
//!
//! The crate `flatzinc` would not do: it refuses `:: int_search(..) :: restart_luby(..)`, which
//! MiniZinc writes, and it recurses without a limit.

mod declarations;
mod encoding;
mod expressions;
mod items;
mod lexer;
mod parser;

pub use encoding::decode;
pub use items::read;
