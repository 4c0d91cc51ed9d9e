//! Enums as the values of variables.

/// An enum from [`variants!`](crate::variants), which alone implements this.
pub trait Variants: crate::Integer + Sized {
    /// The variant that has this discriminant.
    #[doc(hidden)]
    fn from_value(value: i64) -> Option<Self>;
}

/// Declares a fieldless enum whose variants can stand wherever an integer can.
///
/// Each is its discriminant, and the constant `ALL` lists them.
/// [`Solution::variant`](crate::search::Solution::variant) reads one back.
///
/// ```
/// use clpfd::prelude::*;
///
/// clpfd::variants! {
///     #[derive(Debug, PartialEq)]
///     enum Shift { Off, Day, Night }
/// }
///
/// let mut store = Store::new();
/// let [monday, tuesday] = store.array(Shift::ALL);
/// store.post(clpfd! { monday #= Shift::Night, monday #= Shift::Night #==> tuesday #= Shift::Off })?;
/// let week = store.solve().first()?.unwrap();
/// assert_eq!(week.variant::<Shift>(tuesday), Shift::Off);
/// # Ok::<(), Error>(())
/// ```
#[macro_export]
macro_rules! variants {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$own:meta])* $variant:ident $(= $value:expr)?),+ $(,)?
        }
    ) => {
        $(#[$attribute])*
        $visibility enum $name {
            $($(#[$own])* $variant $(= $value)?),+
        }

        impl $name {
            /// All the variants. It serves as a domain.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];
        }

        impl $crate::Variants for $name {
            fn from_value(value: i64) -> ::core::option::Option<Self> {
                [$(Self::$variant),+].into_iter().find(|each| $crate::Integer::bound(each) == value)
            }
        }

        impl $crate::expansion::Sealed for $name {}

        impl $crate::Integer for $name {
            fn bound(&self) -> i64 {
                $crate::expansion::to_bound(match self {
                    $(Self::$variant => Self::$variant as i128),+
                })
            }
        }

        impl $crate::VarOrInt for $name {
            fn scalar(&self) -> $crate::Scalar {
                $crate::Scalar::Int($crate::Integer::bound(self))
            }
        }

        impl $crate::Operand for $name {
            type Shape = $crate::expansion::Nil;

            fn form(&self) -> $crate::expansion::Form<Self::Shape> {
                $crate::expansion::RangeInteger::form(self)
            }
        }
    };
    ($($other:tt)*) => {
        ::core::compile_error!(
            "`variants!` takes one enum whose variants have no fields: write `enum Colour { Red, Green }`"
        );
    };
}
