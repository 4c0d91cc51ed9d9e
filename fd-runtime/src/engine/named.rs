//! A constraint that knows where it was written.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;

use super::{Constraint, Model};
use crate::base::{Error, Literal, Origin};

/// A constraint with an [`Origin`], from [`Constraint::named`].
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Named<C>(Origin, C, Text);

/// What the text of a named constraint is.
#[derive(Clone, Debug)]
enum Text {
    /// Its source, in the origin. A description fills in the operands.
    Source,
    /// A name, in the origin.
    Static,
    /// A name that an origin cannot hold.
    RunTime(Arc<str>),
}

impl<C: Constraint> Named<C> {
    #[doc(hidden)]
    pub fn new(origin: Origin, constraint: C) -> Self {
        Self(origin, constraint, Text::Source)
    }

    #[track_caller]
    pub(super) fn at_caller(text: Cow<'static, str>, constraint: C) -> Self {
        match text {
            Cow::Borrowed(text) => Self(Origin::of_caller(text), constraint, Text::Static),
            Cow::Owned(text) => Self(
                Origin::of_caller("a named constraint"),
                constraint,
                Text::RunTime(text.into()),
            ),
        }
    }
}

impl Text {
    fn post(
        &self,
        origin: &Origin,
        model: &mut Model,
        post: &mut dyn FnMut(&mut Model) -> Result<(), Error>,
    ) -> Result<(), Error> {
        match self {
            Self::Static if model.is_muting() => {
                model.named_at_run_time(origin, &origin.text().into(), post)
            }
            Self::RunTime(text) => model.named_at_run_time(origin, text, post),
            _ => model.named(origin, post),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<C: Constraint> Constraint for Named<C> {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.2.post(&self.0, model, &mut |model| self.1.post(model))
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        self.2.post(&self.0, model, &mut |model| self.1.reify(model, holds, fails))
    }

    fn to_literal(&self, model: &mut Model) -> Result<Literal, Error> {
        let mut literal = None;
        self.2.post(&self.0, model, &mut |model| {
            self.1.to_literal(model).map(|l| literal = Some(l))
        })?;
        // A constraint that is left out may be true or false.
        Ok(literal.unwrap_or_else(|| model.temporary_literal()))
    }
}

/// A text that lasts for the whole program, or a `String`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a name",
    label = "expected a string literal or a `String`"
)]
pub trait Name {
    fn into_text(self) -> Cow<'static, str>;
}

macro_rules! names {
    ($($name:ty: |$this:ident| $text:expr;)*) => {$(
        impl Name for $name {
            fn into_text(self) -> Cow<'static, str> {
                let $this = self;
                $text.into()
            }
        }
    )*};
}

names! {
    &'static str: |text| text;
    &&'static str: |text| *text;
    &'static mut str: |text| &*text;
    &'static mut String: |text| text.as_str();
    &'static Box<str>: |text| &**text;
    String: |text| text;
    &String: |text| text.clone();
}
