//! The table of standard bindings.

use std::fmt;

use crate::catalogue::CATALOGUE;
use crate::row::Row;
use crate::{Library, Meaning, Signature};

/// A row of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Primitive(u16);

impl Primitive {
    /// The row with this key: its name, behind a prefix such as `r6rs:` where systems disagree on
    /// it.
    pub fn find(key: &str) -> Option<Primitive> {
        CATALOGUE.by_key.get(key).copied()
    }

    pub fn all() -> impl ExactSizeIterator<Item = Primitive> {
        (0..CATALOGUE.entries.len()).map(Primitive::at)
    }

    pub(crate) fn at(index: usize) -> Primitive {
        Primitive(index.try_into().expect("the table has a few thousand rows"))
    }

    /// Dense, from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }

    #[inline]
    pub fn key(self) -> &'static str {
        CATALOGUE.entries[self.index()].key
    }

    /// The name that programs use.
    pub fn name(self) -> &'static str {
        CATALOGUE.entries[self.index()].name
    }

    /// How a use is written: `(substring string start [end])`.
    pub fn usage(self) -> &'static str {
        &self.row().usage
    }

    /// `None` for a keyword, a variable or a helper in the prelude.
    #[inline]
    pub fn signature(self) -> Option<&'static Signature> {
        self.row().signature.as_ref()
    }

    #[inline]
    pub fn meaning(self) -> &'static Meaning {
        &self.row().meaning
    }

    pub fn documentation(self) -> &'static str {
        self.row().documentation
    }

    /// The one top-level form that defines a `Meaning::Scheme` row or a prelude macro. A free
    /// identifier in it is the key of a row.
    pub fn definition(self) -> Option<&'static str> {
        self.row().definition.as_deref()
    }

    /// The row whose concrete body this one runs: itself, unless it is a variant such as `fx+` of
    /// `+`.
    pub fn original(self) -> Primitive {
        self.row().original.unwrap_or(self)
    }

    /// The libraries that a program can import it from, the most standard first.
    pub fn libraries(self) -> impl Iterator<Item = Library> {
        Library::all().filter(move |library| {
            !library.name().starts_with("(%") && library.find(self.name()) == Some(self)
        })
    }

    /// A program uses few of the rows, so each is parsed when it is first needed.
    #[inline]
    fn row(self) -> &'static Row {
        let entry = &CATALOGUE.entries[self.index()];
        entry
            .row
            .get_or_init(|| Box::new(Row::parse(entry.key, entry.source)))
    }
}

impl fmt::Debug for Primitive {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.key())
    }
}
