//! For each function and each global constraint, a test that finds it false in some domains.
//!
//! None of them narrows a domain or explains itself. A step of a proof says what to assume, and the
//! test only has to see that nothing is left.

mod counts;
mod functions;
mod lookups;
mod resource;
mod sequences;
mod tours;

pub use counts::{Count, Distinct, NValue};
pub use functions::{Function, Operation, absolute, extremum};
pub use lookups::{Element, Inverse, Table};
pub use resource::{Capacity, Resource, Task};
pub use sequences::{Lex, Precedence, Regular};
pub use tours::{Tour, Visits};
