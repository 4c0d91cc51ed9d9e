//! The grammar of FlatZinc JSON, version 1.

mod expressions;
mod sections;
mod syntax;
