//! The propagators of linear constraints.
//!
//! The general ones are those of `short`, in 64 bits, and `exact`, for any magnitude. Each of the
//! others is a special case, whose comment gives its gain in instructions. The models that those comments
//! name are in `benches/instructions/others.rs`, unless they are the race's.

mod at_most_constant;
mod disequality_words;
mod equal_constant;
mod equal_offset;
mod exact;
mod explain;
pub(super) mod layout;
mod long;
mod not_equal_offset;
mod precedence;
mod short;
mod slack;
mod squares;
mod system;

pub(super) use at_most_constant::AtMostConstant;
pub(crate) use disequality_words::disequality_word;
pub(super) use equal_constant::add_equal_constant;
pub(crate) use equal_offset::EqualOffset;
pub(super) use exact::Exact;
pub(super) use long::add_incremental;
pub(super) use not_equal_offset::add_not_equal_offsets;
pub(crate) use not_equal_offset::{add_disequality_word, has_disequality_words};
pub(super) use precedence::add_precedence;
pub(super) use short::{AtMost, Equal, NotEqual};
pub(super) use squares::add_square_equation;
pub(super) use system::{add_row, is_admitted};
