/// A constraint, from comparisons of terms, `in`, connectives and calls.
///
#[doc = include_str!("../../docs/clpfd.md")]
#[macro_export]
macro_rules! clpfd {
    ($($constraints:tt)*) => {
        $crate::expansion::clpfd_in! { $crate; $($constraints)* }
    };
}
