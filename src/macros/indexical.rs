//! `indexical!`

/// Constraints of the form `X in range`, compiled to propagators.
///
#[doc = include_str!("../../docs/indexical.md")]
#[macro_export]
macro_rules! indexical {
    ($($rules:tt)*) => {
        $crate::expansion::indexical_in! { $crate::expansion::indexical; $($rules)* }
    };
}
