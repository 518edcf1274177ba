//! The table of standard bindings.

use crate::{Library, Meaning, Signature};

/// A row of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Primitive(u16);

struct Row {
    key: &'static str,
    usage: &'static str,
    signature: Option<Signature>,
    meaning: Meaning,
    documentation: &'static str,
}

static ROWS: [Row; 0] = [];

impl Primitive {
    /// The row with this key: its name, behind a prefix such as `r6rs:` where systems disagree on it.
    pub fn find(key: &str) -> Option<Primitive> {
        Primitive::all().find(|primitive| primitive.key() == key)
    }

    pub fn all() -> impl Iterator<Item = Primitive> {
        (0..ROWS.len() as u16).map(Primitive)
    }

    /// Dense, from 0.
    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn key(self) -> &'static str {
        ROWS[self.index()].key
    }

    /// The name that programs use.
    pub fn name(self) -> &'static str {
        self.key()
    }

    /// How a use is written: `(substring string start end)`.
    pub fn usage(self) -> &'static str {
        ROWS[self.index()].usage
    }

    /// `None` for a keyword or a variable.
    pub fn signature(self) -> Option<&'static Signature> {
        ROWS[self.index()].signature.as_ref()
    }

    pub fn meaning(self) -> &'static Meaning {
        &ROWS[self.index()].meaning
    }

    pub fn documentation(self) -> &'static str {
        ROWS[self.index()].documentation
    }

    /// The one top-level form that defines a `Meaning::Scheme` row or a prelude macro.
    pub fn definition(self) -> Option<&'static str> {
        None
    }

    /// The row whose concrete body this one runs: itself, unless it only varies another's signature.
    pub fn original(self) -> Primitive {
        self
    }

    /// The libraries to name in documentation, the most standard first.
    pub fn libraries(self) -> impl Iterator<Item = Library> {
        Library::all()
    }
}
