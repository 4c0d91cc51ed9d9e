//! Enums and other types of the user's as the values of variables.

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

        $crate::integer!($name, |value| match value { $($name::$variant => $name::$variant as i128),+ });
    };
    ($($other:tt)*) => {
        ::core::compile_error!(
            "`variants!` takes one enum whose variants have no fields: write `enum Colour { Red, Green }`"
        );
    };
}

/// Lets a type of your own stand wherever an integer can: a newtype, or an enum that exists already.
///
/// The expression is given a reference to a value, and gives an integer of any width.
///
/// ```
/// use clpfd::prelude::*;
///
/// struct Minutes(u32);
/// #[derive(Clone, Copy)]
/// enum Room { Hall, Studio }
///
/// clpfd::integer!(Minutes, |minutes| minutes.0);
/// clpfd::integer!(Room, |room| *room as u8);
///
/// let mut store = Store::new();
/// let (room, end) = (store.var([Room::Hall, Room::Studio]), store.var(0..=600));
/// let setup = Minutes(45);
/// store.post(clpfd! { room #!= Room::Hall, end #>= setup })?;
/// assert_eq!((store.value(room), store.min(end)), (Some(1), 45));
/// # Ok::<(), Error>(())
/// ```
#[macro_export]
macro_rules! integer {
    ($name:ty, |$value:pat_param| $integer:expr $(,)?) => {
        impl $crate::expansion::Sealed for $name {}

        impl $crate::Integer for $name {
            fn bound(&self) -> i64 {
                let $value = self;
                $crate::Integer::bound(&$integer)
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
            "`integer!` takes a type and a closure: write `integer!(Minutes, |minutes| minutes.0)`"
        );
    };
}
