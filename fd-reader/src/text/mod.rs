//! The grammar of FlatZinc's text format.

mod declarations;
mod expressions;
mod items;
