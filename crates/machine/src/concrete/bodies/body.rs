//! The shape of a body, and what bodies of all kinds share.

use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::value::Value;

pub type Body = fn(&mut Concrete, &[Value]) -> Result<Value, Fault>;

/// Declares a module's `BODIES`. Each is a key, a slice pattern for the arguments, and an
/// expression that converts to a value.
macro_rules! bodies {
    ($machine:ident; $($key:literal [$($parameters:tt)*] => $result:expr;)*) => {
        // Not every body uses the machine, and some take any number of arguments.
        #[allow(unused_variables, irrefutable_let_patterns, clippy::redundant_at_rest_pattern)]
        pub const BODIES: &[(&str, super::body::Body)] = &[$(($key, |$machine, arguments| {
            let &[$($parameters)*] = arguments else {
                return Err(super::body::unsupported(arguments));
            };
            Ok(Value::from($result))
        })),*];
    };
}

#[cold]
pub fn unsupported(arguments: &[Value]) -> Fault {
    Fault::new("cannot be run with these arguments:", arguments)
}

/// Whether each argument stands in a relation to the next. All are looked at, so that a wrong type
/// is always an error.
#[inline]
pub fn chain(
    arguments: &[Value],
    mut holds: impl FnMut(Value, Value) -> Result<bool, Fault>,
) -> Result<bool, Fault> {
    match *arguments {
        // The result is true, but the argument's type must still be checked.
        [only] => holds(only, only).map(|_| true),
        [left, right] => holds(left, right),
        _ => arguments
            .windows(2)
            .try_fold(true, |so_far, pair| Ok(holds(pair[0], pair[1])? && so_far)),
    }
}
