//! `indexical!`

/// Constraints of the form `X in range`, compiled to propagators.
///
#[doc = include_str!("../../docs/indexical.md")]
#[macro_export]
macro_rules! indexical {
    ($($rules:tt)*) => {
        $crate::__indexical::translate! { $crate::__indexical::support; $($rules)* }
    };
}
