//! `indexical!`, and the primitive constraints that are defined with it.

mod primitives;
