//! The grammar that both macros share: tokens to a tree that does not yet know what it means.
//!
//! From loose to tight: `#<==>`; `#==>` `#<==`; `||`; `&&`; `!`; comparisons and `in`; `|`; `&`;
//! `..`; `+ -`; `* / % div mod /< />`; unary `-`.

mod ast;
mod cursor;
mod lists;
mod parse;
mod primary;
mod source;

pub use ast::{Call, Comparison, Expr, Joiner, Kind, Operator, Rust, Sign};
pub use cursor::{Cursor, MAX_DEPTH, check_nesting, has_word, is_punct, too_deep};
pub use lists::{Clause, split_commas, split_generator};
pub use parse::{FOR_EACH, Level, Parser};
pub use source::{grouped, identity, origin, text};
