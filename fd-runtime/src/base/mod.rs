//! The vocabulary of every layer: values, handles, errors and source positions.

mod atom;
mod error;
mod operand;
mod origin;
mod small_set;
mod value;
mod var;

pub use atom::{Atom, Relation};
pub use error::{Error, Failure, NamedVar};
pub use operand::sealed::Sealed;
pub use operand::{Integer, Scalar, VarOrInt};
pub use origin::Origin;
pub use small_set::SmallSet;
pub use value::{INF, MAX_VALUE, MIN_VALUE, SUP, div_ceil, div_floor, to_bound, to_value};
pub(crate) use var::fresh_tag;
pub use var::{Chain, Lineage, Literal, Var};
