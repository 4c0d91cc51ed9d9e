//! The macros, as wrappers that tell the translators this crate's path, whatever it is called.

mod clpfd;
mod indexical;
