//! The libraries that are built in.

use rustc_hash::FxHashMap;

use crate::Primitive;
use crate::catalogue::{Part, Section};
use crate::volume::Volume;

/// A built-in library, or a default environment: `(%default)`, `(%textbook)`, `(guile)`,
/// `(chezscheme)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Library {
    volume: Volume,
    section: usize,
}

pub(crate) type Exports = FxHashMap<&'static str, Primitive>;

/// The built-in library with this name, in any spelling: `["srfi", "1"]`,
/// `["srfi", ":1", "lists"]`.
pub fn library(name: &[&str]) -> Option<Library> {
    Library::spelled(&name.join(" "))
}

impl Library {
    /// The standard ones come first. To go through them all reads every volume.
    pub fn all() -> impl Iterator<Item = Library> {
        Volume::all().flat_map(Library::all_in)
    }

    /// All the libraries of the system that has those whose names start with this word.
    pub fn beside(family: &str) -> impl Iterator<Item = Library> {
        Volume::for_family(family)
            .into_iter()
            .flat_map(Library::all_in)
    }

    pub(crate) fn all_in(volume: Volume) -> impl Iterator<Item = Library> {
        (0..volume.catalogue().sections.len()).map(move |section| Library { volume, section })
    }

    /// By the text between the brackets of its name.
    fn spelled(spelling: &str) -> Option<Library> {
        Library::spelled_in(Volume::FIRST, spelling).or_else(|| {
            let family = spelling.split(' ').next()?;
            Library::spelled_in(Volume::for_family(family)?, spelling)
        })
    }

    fn spelled_in(volume: Volume, spelling: &str) -> Option<Library> {
        let spellings = |library: Library| {
            items(library.section().spellings).map(move |name| (name, library.section))
        };
        let index = || Library::all_in(volume).flat_map(spellings).collect();
        let by_spelling = volume.catalogue().by_spelling.get_or_init(index);
        let &section = by_spelling.get(spelling)?;
        Some(Library { volume, section })
    }

    /// In its most usual spelling: `(scheme base)`.
    pub fn name(self) -> &'static str {
        self.section()
            .spellings
            .split_inclusive(')')
            .next()
            .unwrap_or_default()
    }

    /// The row that it exports under this name.
    pub fn find(self, name: &str) -> Option<Primitive> {
        self.by_name().get(name).copied()
    }

    /// In a fixed order. A row can have several names.
    pub fn exports(self) -> impl Iterator<Item = (&'static str, Primitive)> {
        self.by_name().iter().map(|(&name, &row)| (name, row))
    }

    /// If not, it may bind other names too.
    pub fn is_complete(self) -> bool {
        self.section().complete
    }

    /// Whether source of the same name is used in its place, where there is some.
    pub fn yields_to_source(self) -> bool {
        self.section().yields
    }

    fn section(self) -> &'static Section {
        &self.volume.catalogue().sections[self.section]
    }

    fn by_name(self) -> &'static Exports {
        self.section().exports.get_or_init(|| {
            let mut exports = Exports::default();
            self.add_exports(&mut exports);
            exports
        })
    }

    fn add_exports(self, exports: &mut Exports) {
        // Parts are added in the order of the file, so a later export replaces an earlier one.
        for part in &self.section().parts {
            match part {
                Part::Rows(rows) => {
                    exports.extend(rows.clone().map(Primitive::at).map(|row| (row.name(), row)));
                }
                Part::Export(line) => exports.extend(items(line).map(export)),
                Part::Include(line) => {
                    for name in items(line) {
                        Library::spelled(name)
                            .unwrap_or_else(|| panic!("({name}) is not a library"))
                            .add_exports(exports);
                    }
                }
            }
        }
    }
}

/// Reads `key` or `key name`.
fn export(item: &'static str) -> (&'static str, Primitive) {
    let (key, name) = item
        .split_once(' ')
        .map_or((item, None), |(key, name)| (key, Some(name)));
    let row = Primitive::find(key).unwrap_or_else(|| panic!("`{key}` is exported but has no row"));
    (name.unwrap_or_else(|| row.name()), row)
}

/// The words of a line, with the text between a pair of brackets as one.
fn items(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (text, end) = line
            .strip_prefix('(')
            .map_or((line, ' '), |inside| (inside, ')'));
        let (item, rest) = text.split_once(end).unwrap_or((text, ""));
        line = rest.trim_ascii_start();
        Some(item).filter(|item| !item.is_empty())
    })
}
