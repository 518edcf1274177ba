//! Forms that do not have the shape which their keyword asks for.

use std::borrow::Cow;

use super::{Form, Forms, Items};

pub(crate) struct Malformed {
    pub form: Form,
    /// Empty where the keyword's usage says it all.
    pub detail: Cow<'static, str>,
}

pub(crate) type Parsed<T> = Result<T, Box<Malformed>>;

#[cold]
pub(crate) fn malformed<T>(form: Form, detail: impl Into<Cow<'static, str>>) -> Parsed<T> {
    Err(Box::new(Malformed {
        form,
        detail: detail.into(),
    }))
}

impl Forms {
    /// The items of a form that must be a proper list.
    pub fn list_of(&self, form: Form, detail: &'static str) -> Parsed<Items> {
        self.items(form).map_or_else(|| malformed(form, detail), Ok)
    }
}
