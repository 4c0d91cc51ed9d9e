//! The pages of the manual that belong to no one item. Their code runs as tests.
//!
//! The rest are with [`clpfd!`](crate::clpfd), [`indexical!`](crate::indexical),
//! [`global`](crate::global), [`scheduling`](crate::scheduling), [`routing`](crate::routing),
//! [`search`](crate::search) and [`inspect`](crate::inspect).

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/tutorial.md")]
pub mod tutorial {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/recipes.md")]
pub mod recipes {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/modelling.md")]
pub mod modelling {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/embedding.md")]
pub mod embedding {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/learning.md")]
pub mod learning {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/proofs.md")]
pub mod proofs {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/proof-format.md")]
pub mod proof_format {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/levels.md")]
pub mod levels {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/prolog.md")]
pub mod prolog {}

#[doc = include_str!("../docs/rustdoc-links.txt")]
#[doc = include_str!("../docs/limits.md")]
pub mod limits {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
