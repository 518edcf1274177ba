//! The table of standard bindings.

use std::fmt;

use crate::catalogue::Entry;
use crate::row::Row;
use crate::volume::{FIRST, Volume};
use crate::{Control, Kinds, Library, Meaning, Model, Signature};

/// A row of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Primitive(u16);

impl Primitive {
    /// The row with this key: its name, behind a prefix such as `r6rs:` where systems disagree on
    /// it.
    pub fn find(key: &str) -> Option<Primitive> {
        let found = FIRST.by_key.get(key);
        found
            .or_else(|| Volume::for_key(key)?.catalogue().by_key.get(key))
            .copied()
    }

    /// This reads every volume.
    pub fn all() -> impl Iterator<Item = Primitive> {
        Volume::all().flat_map(|volume| {
            let positions = 0..volume.catalogue().entries.len();
            positions.map(move |position| Primitive::at(volume.number(position)))
        })
    }

    pub(crate) fn at(number: usize) -> Primitive {
        Primitive(number.try_into().expect("the volumes' ranges fit"))
    }

    #[inline]
    pub(crate) fn number(self) -> usize {
        self.0.into()
    }

    #[inline]
    pub fn key(self) -> &'static str {
        self.entry().key
    }

    /// The name that programs use.
    pub fn name(self) -> &'static str {
        self.entry().name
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

    /// The kinds that one argument must have, in a call with `count` of them.
    pub fn wanted(self, position: usize, count: usize) -> Option<Kinds> {
        let is_last = position + 1 == count;
        match self.meaning() {
            // `apply` takes anything between its procedure and its list.
            Meaning::Control(Control::Apply) if position > 0 && is_last => Some(Kinds::LIST),
            Meaning::Control(Control::Apply) if position > 0 => Some(Kinds::ANY),
            // Only what `append` does not copy may be other than a list.
            Meaning::FirstOrder(Model::Append) if !is_last => Some(Kinds::LIST),
            _ => Some(self.signature()?.parameter(position)?.kinds),
        }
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
        let (volume, _) = Volume::locate(self.number());
        Library::all_in(volume).filter(move |library| {
            !library.name().starts_with("(%") && library.find(self.name()) == Some(self)
        })
    }

    /// A program uses few of the rows, so each is parsed when it is first needed.
    #[inline]
    fn row(self) -> &'static Row {
        let entry = self.entry();
        entry.row.get_or_init(|| {
            let (volume, _) = Volume::locate(self.number());
            let definition = volume.catalogue().definitions.get(entry.key).copied();
            Box::new(Row::parse(entry.key, entry.source, definition))
        })
    }

    #[inline]
    fn entry(self) -> &'static Entry {
        match FIRST.entries.get(self.number()) {
            Some(entry) => entry,
            None => self.later_entry(),
        }
    }

    #[cold]
    fn later_entry(self) -> &'static Entry {
        let (volume, position) = Volume::locate(self.number());
        &volume.catalogue().entries[position]
    }
}

impl fmt::Debug for Primitive {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.key())
    }
}
