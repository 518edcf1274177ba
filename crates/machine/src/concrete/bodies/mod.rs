//! What each first-order procedure does, by its key in the standard table.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use standard::Primitive;

use super::fault::Fault;
use super::shortcut::Shortcut;
use super::{Concrete, Value};

pub type Body = fn(&mut Concrete, &[Value]) -> Result<Value, Fault>;

/// Declares a module's `BODIES`. Each is a key, a slice pattern for the arguments, and an
/// expression that converts to a value.
macro_rules! bodies {
    ($machine:ident; $($key:literal [$($parameters:tt)*] => $result:expr;)*) => {
        // Not every body uses the machine, and some take any number of arguments.
        #[allow(unused_variables, irrefutable_let_patterns, clippy::redundant_at_rest_pattern)]
        pub const BODIES: &[(&str, super::Body)] = &[$(($key, |$machine, arguments| {
            let &[$($parameters)*] = arguments else { return Err(super::unsupported(arguments)) };
            Ok(Value::from($result))
        })),*];
    };
}

mod bits;
mod extensions;
mod formatting;
mod input;
mod lists;
mod numbers;
mod objects;
mod output;
mod sequences;
mod system;
mod tables;
mod text;

pub use system::FEATURES;

const MODULES: &[&[(&str, Body)]] = &[
    bits::BODIES,
    extensions::BODIES,
    formatting::BODIES,
    input::BODIES,
    lists::BODIES,
    numbers::BODIES,
    objects::BODIES,
    output::BODIES,
    sequences::BODIES,
    system::BODIES,
    tables::BODIES,
    text::BODIES,
];

#[cold]
fn unsupported(arguments: &[Value]) -> Fault {
    Fault::new("cannot be run with these arguments:", arguments)
}

/// A row of the table, with its body if it has one.
pub struct Builtin {
    pub(super) primitive: Primitive,
    pub(super) body: Option<Body>,
    pub(super) shortcut: Shortcut,
}

/// Reading a row takes time, so each is matched to its body when it is first needed.
#[derive(Clone, Copy)]
pub struct Builtins(&'static [OnceLock<Builtin>]);

impl Builtins {
    pub fn shared() -> Builtins {
        static BY_ROW: LazyLock<Vec<OnceLock<Builtin>>> =
            LazyLock::new(|| Primitive::all().map(|_| OnceLock::new()).collect());
        Builtins(&BY_ROW)
    }

    #[inline(always)]
    pub fn get(self, primitive: Primitive) -> &'static Builtin {
        self.0[primitive.index()].get_or_init(|| Builtin::new(primitive))
    }
}

impl Builtin {
    fn new(primitive: Primitive) -> Builtin {
        static BY_KEY: LazyLock<FxHashMap<&str, Body>> =
            LazyLock::new(|| MODULES.concat().into_iter().collect());
        // A row with no body of its own runs that of the row which it renames.
        let rows = [primitive, primitive.original()];
        let found = rows.iter().find_map(|row| BY_KEY.get_key_value(row.key()));
        Builtin {
            primitive,
            body: found.map(|(_, &body)| body),
            shortcut: found.map_or(Shortcut::None, |(key, _)| Shortcut::for_key(key)),
        }
    }
}

impl Concrete {
    /// Whether a row has a body here.
    pub fn can_run(primitive: Primitive) -> bool {
        Builtins::shared().get(primitive).body.is_some()
    }

    /// A row that is not defined in the prelude, as a value.
    #[inline]
    pub fn procedure(&self, primitive: Primitive) -> Value {
        Value::Primitive(self.builtins.get(primitive))
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Builtin) -> bool {
        self.primitive == other.primitive
    }
}

impl Eq for Builtin {}

impl Hash for Builtin {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.primitive.hash(state);
    }
}

impl fmt::Debug for Builtin {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.primitive.fmt(out)
    }
}

/// Whether each argument stands in a relation to the next. All are looked at, so that a wrong type
/// is always an error.
#[inline]
fn chain(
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
