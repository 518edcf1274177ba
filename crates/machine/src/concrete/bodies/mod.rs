//! What each first-order procedure does, by its key in the standard table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use standard::{Primitive, RowMap};

use super::machine::Concrete;
use super::shortcut::Shortcut;
use super::value::Value;

#[macro_use]
mod body;

mod bits;
mod extensions;
mod formatting;
mod input;
mod lists;
mod numbers;
mod objects;
mod output;
mod read;
mod records;
mod sequences;
mod system;
mod tables;
mod text;

use body::Body;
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
    records::BODIES,
    sequences::BODIES,
    system::BODIES,
    tables::BODIES,
    text::BODIES,
];

/// A row of the table, with its body if it has one.
pub struct Builtin {
    pub(super) primitive: Primitive,
    pub(super) body: Option<Body>,
    pub(super) shortcut: Shortcut,
}

/// Reading a row takes time, so each is matched to its body when it is first needed.
#[derive(Clone, Copy)]
pub struct Builtins(&'static RowMap<Builtin>);

impl Builtins {
    pub fn shared() -> Builtins {
        static BY_ROW: LazyLock<RowMap<Builtin>> = LazyLock::new(RowMap::default);
        Builtins(&BY_ROW)
    }

    #[inline(always)]
    pub fn get(self, primitive: Primitive) -> &'static Builtin {
        self.0.get_or_init(primitive, || Builtin::new(primitive))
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
        Value::Primitive(&Builtins::shared().get(primitive).primitive)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::concrete::port::Access;

    #[test]
    fn a_shortcut_gives_what_its_body_would() {
        let mut machine = Concrete::new(Access::Sealed);
        let mut samples = Vec::from([0, 1, -1, 2, i64::MIN, i64::MAX].map(Value::Fixnum));
        let large = number::Number::parse("100000000000000000000", 10).unwrap();
        samples.extend([
            Value::False,
            Value::Null,
            f64::NAN.into(),
            (-f64::NAN).into(),
            machine.heap.number_value(large.clone()),
            machine.heap.number_value(large),
            machine.cons(Value::True, Value::Null),
            machine.vector(&[Value::True, Value::Eof]),
        ]);
        let mut calls = vec![vec![]];
        for &first in &samples {
            calls.push(vec![first]);
            calls.extend(samples.iter().map(|&second| vec![first, second]));
        }
        for (key, body) in MODULES.concat() {
            for arguments in &calls {
                if let Some(short) = Shortcut::for_key(key).take(&mut machine.heap, arguments) {
                    let long = body(&mut machine, arguments).ok().expect(key);
                    let agree = machine.is_equal(short, long).ok();
                    assert_eq!(agree, Some(true), "{key} {arguments:?}");
                }
            }
        }
    }
}
