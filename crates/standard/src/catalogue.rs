//! Finds the rows, libraries and definitions in the data files, without parsing them.
//!
//! Each line of a file in `table/` is a comment (`;`), a row (see [`crate::row`]) or a directive:
//!
//! | Directive | Meaning |
//! |---|---|
//! | `#library (name) ...` | Starts a library with these spellings. It exports the rows below. |
//! | `#export key (key name) ...` | It also exports these rows, under their own names or others. |
//! | `#include (name) ...` | It also exports all that these libraries do. |
//! | `#incomplete` | It may bind more than the table says. |
//! | `#yields` | Source of the same name is used in its place, where there is some. |
//! | `#procedures arity key ...` | Rows for procedures known only by arity: `2`, `1-3` or `1+`. |
//! | `#reflective arity key ...` | The same, for procedures that can reach top-level variables. |
//! | `#keywords key ...` | Rows for macros that are not modelled. |
//! | `#variables key ...` | Rows for variables whose values are not known. |
//!
//! Of two exports with one name, the later stands. In a file in `prelude/`, each definition starts
//! in column 0. One whose key begins with `%` needs no row.
//!
//! In a [volume](crate::volume) of one system every key has its prefix, which the last four
//! directives leave out.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::Primitive;
use crate::library::Exports;
use crate::row::Row;
use crate::volume::Volume;

/// Enough that the index is seldom regrown.
const EXPECTED_ROWS: usize = 7000;

#[derive(Default)]
pub(crate) struct Catalogue {
    volume: Volume,
    pub entries: Vec<Entry>,
    pub by_key: FxHashMap<&'static str, Primitive>,
    pub sections: Vec<Section>,
    /// Positions in `sections`, by the text between the brackets of a name.
    pub by_spelling: OnceLock<FxHashMap<&'static str, usize>>,
    pub definitions: FxHashMap<&'static str, &'static str>,
}

pub(crate) struct Entry {
    pub key: &'static str,
    /// The key without the system's prefix.
    pub name: &'static str,
    pub source: Source,
    pub row: OnceLock<Box<Row>>,
}

/// Where a row is described.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Line(&'static str),
    Procedure { arity: &'static str },
    Reflective { arity: &'static str },
    Keyword,
    Variable,
    Prelude,
}

/// A library as its file gives it.
pub(crate) struct Section {
    pub spellings: &'static str,
    pub complete: bool,
    pub yields: bool,
    pub parts: Vec<Part>,
    pub exports: OnceLock<Exports>,
}

pub(crate) enum Part {
    Rows(std::ops::Range<usize>),
    Export(&'static str),
    Include(&'static str),
}

impl Catalogue {
    pub fn scan(
        volume: Volume,
        tables: impl Iterator<Item = &'static str>,
        prelude: impl IntoIterator<Item = &'static str>,
    ) -> Catalogue {
        let mut catalogue = Catalogue {
            volume,
            ..Catalogue::default()
        };
        catalogue.entries.reserve(EXPECTED_ROWS);
        catalogue.by_key.reserve(EXPECTED_ROWS);
        for definition in prelude.into_iter().flat_map(definitions) {
            // The key follows the keyword: `(define (key ...) ...)` or `(define key ...)`.
            let key = key_of(definition.split_once(' ').map_or("", |(_, rest)| rest));
            let earlier = catalogue.definitions.insert(key, definition);
            debug_assert!(earlier.is_none(), "`{key}` is defined twice");
            if key.starts_with('%') {
                catalogue.add_row(key, Source::Prelude);
            }
        }
        for line in tables.flat_map(str::lines) {
            match line.as_bytes().first() {
                None | Some(b';') => {}
                Some(b'#') => catalogue.direct(line),
                Some(_) => catalogue.add_row(key_of(line), Source::Line(line)),
            }
        }
        catalogue
    }

    fn direct(&mut self, line: &'static str) {
        let (directive, rest) = line.split_once(' ').unwrap_or((line, ""));
        match directive {
            "#library" => self.sections.push(Section {
                spellings: rest,
                complete: true,
                yields: false,
                parts: Vec::new(),
                exports: OnceLock::new(),
            }),
            "#export" => self.section().parts.push(Part::Export(rest)),
            "#include" => self.section().parts.push(Part::Include(rest)),
            "#incomplete" => self.section().complete = false,
            "#yields" => self.section().yields = true,
            "#procedures" => {
                let (arity, keys) = rest.split_once(' ').expect("an arity, then keys");
                self.add_rows(keys, Source::Procedure { arity });
            }
            "#reflective" => {
                let (arity, keys) = rest.split_once(' ').expect("an arity, then keys");
                self.add_rows(keys, Source::Reflective { arity });
            }
            "#keywords" => self.add_rows(rest, Source::Keyword),
            "#variables" => self.add_rows(rest, Source::Variable),
            _ => panic!("the table has an unknown directive: {line}"),
        }
    }

    fn section(&mut self) -> &mut Section {
        self.sections
            .last_mut()
            .expect("a directive comes after a #library line")
    }

    fn add_rows(&mut self, keys: &'static str, source: Source) {
        for word in keys.split_ascii_whitespace() {
            let key = match self.volume.system() {
                // A catalogue is made once, and lasts as long as the process.
                Some(system) => [system.prefix, word].join(":").leak(),
                None => word,
            };
            self.add_row(key, source);
        }
    }

    fn add_row(&mut self, key: &'static str, source: Source) {
        let index = self.volume.number(self.entries.len());
        self.entries.push(Entry {
            key,
            name: crate::row::name_in(key),
            source,
            row: OnceLock::new(),
        });
        let earlier = self.by_key.insert(key, Primitive::at(index));
        debug_assert!(earlier.is_none(), "`{key}` has two rows");
        // A helper belongs to no library, wherever its row stands.
        if !key.starts_with('%')
            && let Some(section) = self.sections.last_mut()
        {
            match section.parts.last_mut() {
                Some(Part::Rows(rows)) if rows.end == index => rows.end += 1,
                _ => section.parts.push(Part::Rows(index..index + 1)),
            }
        }
    }
}

/// The name at the start of `name ...` or `(name ...`.
fn key_of(text: &str) -> &str {
    let text = text.strip_prefix('(').unwrap_or(text);
    let end = text.bytes().position(|byte| byte <= b' ' || byte == b')');
    &text[..end.unwrap_or(text.len())]
}

/// Each top-level form: a line that starts with a bracket, and the indented lines under it.
fn definitions(text: &str) -> impl Iterator<Item = &str> {
    let mut lines = text.split_inclusive('\n').peekable();
    let mut end = 0;
    std::iter::from_fn(move || {
        loop {
            let (start, first) = (end, lines.next()?);
            end += first.len();
            while let Some(line) = lines.next_if(|line| line.starts_with(' ')) {
                end += line.len();
            }
            // Anything else in column 0 is a comment or a blank line.
            if first.starts_with('(') {
                return Some(text[start..end].trim_end());
            }
        }
    })
}
