//! The expander's own things, as values of the machine.

use machine::concrete::Value;

use crate::form::Form;

/// What a foreign value of the machine stands for.
#[derive(Clone, Copy)]
pub(super) enum Handle {
    Form(Form),
    /// The matches of a pattern's variables, by the index of the first.
    Matches(u32),
    UseEnvironment,
    OwnEnvironment,
    /// What the module in use shows to its importers.
    PublicInterface,
    /// The car of what `make-compile-time-value` returns.
    CompileTime,
    /// An embedded object, as it is in a literal of a transformer's code.
    Object(u32),
}

impl From<Handle> for Value {
    fn from(handle: Handle) -> Value {
        Value::Foreign(handle.bits())
    }
}

impl Handle {
    pub fn bits(self) -> u64 {
        let (tag, number) = match self {
            Handle::Form(form) => (0, form.0),
            Handle::Matches(base) => (1, base),
            Handle::UseEnvironment => (2, 0),
            Handle::OwnEnvironment => (2, 1),
            Handle::PublicInterface => (2, 2),
            Handle::CompileTime => (2, 3),
            Handle::Object(number) => (3, number),
        };
        u64::from(number) << 2 | tag
    }

    pub fn of(value: Value) -> Option<Handle> {
        let Value::Foreign(bits) = value else {
            return None;
        };
        let number = (bits >> 2) as u32;
        Some(match (bits & 3, number) {
            (0, _) => Handle::Form(Form(number)),
            (1, _) => Handle::Matches(number),
            (3, _) => Handle::Object(number),
            (_, 0) => Handle::UseEnvironment,
            (_, 1) => Handle::OwnEnvironment,
            (_, 2) => Handle::PublicInterface,
            _ => Handle::CompileTime,
        })
    }
}
