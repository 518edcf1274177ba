//! The libraries that are built in.

use crate::Primitive;

/// A built-in library, or a default environment: `(%default)`, `(%textbook)`, `(guile)`, `(chezscheme)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Library(u16);

/// The built-in library with this name, in any spelling: `["srfi", "1"]`, `["srfi", ":1", "lists"]`.
pub fn library(_name: &[&str]) -> Option<Library> {
    None
}

impl Library {
    pub fn all() -> impl Iterator<Item = Library> {
        std::iter::empty()
    }

    /// As it is written: `(scheme base)`.
    pub fn name(self) -> &'static str {
        ""
    }

    /// The row that it exports under this name.
    pub fn find(self, _name: &str) -> Option<Primitive> {
        None
    }

    /// In a fixed order. A row can have several names.
    pub fn exports(self) -> impl Iterator<Item = (&'static str, Primitive)> {
        std::iter::empty()
    }

    /// If not, it may bind other names too.
    pub fn is_complete(self) -> bool {
        self.0 > 0
    }
}
