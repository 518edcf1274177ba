//! The libraries and files that a file could name, for completion and for hovers.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use expand::{Dialect, Inclusion, LibraryName, LoadPath};
use ir::Symbol;
use rustc_hash::FxHashSet;
use standard::Library;

use super::libraries::plain_name;
use super::{Document, Finder, Workspace};

/// The endings of the files that are offered to `include` and `load`.
const ENDINGS: [&str; 7] = [".scm", ".ss", ".sld", ".sls", ".sch", ".sps", ".rkt"];

/// Where a library's names come from.
#[derive(Clone)]
pub(crate) enum Origin {
    BuiltIn(Library),
    File(Arc<Document>),
}

pub(crate) struct Entry {
    pub name: String,
    pub is_folder: bool,
}

impl Origin {
    /// In order of spelling.
    pub fn exports(&self, library: &LibraryName) -> Vec<Symbol> {
        let mut names: Vec<_> = match self {
            Origin::BuiltIn(built_in) => {
                let exports = built_in.exports().map(|(name, _)| name);
                // The prelude's own helpers are no part of any system.
                let public = exports.filter(|name| !name.starts_with('%'));
                public.map(Symbol::new).collect()
            }
            Origin::File(document) => match document.exports() {
                // The file of `(srfi :1)` may declare `(srfi :1 lists)`.
                [only] => only.names.clone(),
                all => {
                    let named = all.iter().filter(|exports| exports.library == *library);
                    named.flat_map(|it| it.names.iter().copied()).collect()
                }
            },
        };
        names.sort_unstable_by_key(|name| name.as_str());
        names.dedup();
        names
    }
}

impl Workspace {
    /// Reads now what completion would otherwise read between two keystrokes.
    pub(crate) fn read_exports(&self, is_wanted_elsewhere: impl Fn() -> bool) {
        for document in self.documents() {
            if is_wanted_elsewhere() {
                return;
            }
            document.exports();
        }
    }
}

impl Finder<'_> {
    /// As for the expander, a built-in library comes before a file unless it gives way to one.
    pub(crate) fn origin(
        self,
        name: &LibraryName,
        from: &Document,
        dialect: Dialect,
    ) -> Option<Origin> {
        let parts: Vec<_> = name.0.iter().map(|part| part.as_str()).collect();
        let file = || self.library(name, from, dialect).ok().map(Origin::File);
        match standard::library(&parts) {
            Some(library) if library.is_complete() && !library.yields_to_source() => {
                Some(Origin::BuiltIn(library))
            }
            built_in => file().or(built_in.map(Origin::BuiltIn)),
        }
    }

    /// Puts the shortest names first, and for each its likeliest library: a built-in one, or else
    /// the most imported. Another spelling of a library is dropped.
    pub(crate) fn rank_exporters(self, found: &mut Vec<(Symbol, LibraryName, Origin)>) {
        found.sort_by_cached_key(|(name, library, origin)| {
            let is_file = matches!(origin, Origin::File(_));
            let uses = Reverse(self.workspace.catalogue.importers(library).len());
            (
                name.as_str().len(),
                name.as_str(),
                is_file,
                uses,
                library.0.len(),
            )
        });
        let mut seen = FxHashSet::default();
        found.retain(|(name, library, _)| seen.insert((*name, plain_name(library))));
    }

    /// The libraries whose names go on after these parts, the most imported first: the workspace's,
    /// the built-in ones, and those that are installed. Of the last, a folder stands for all in it.
    pub(crate) fn libraries_after(
        self,
        start: &[Symbol],
        from: &Document,
        dialect: Dialect,
    ) -> Vec<LibraryName> {
        let mut names = Vec::new();
        for document in self.workspace.documents() {
            names.extend_from_slice(&document.outline().links.libraries);
        }
        if let [own] = &from.outline().links.libraries[..] {
            names.retain(|name| name != own);
        }
        names.extend(built_in_libraries(dialect).map(|(name, _)| name));
        names.extend(self.installed_after(start, dialect));
        let mut seen = BTreeSet::new();
        names.retain(|name| {
            name.0.len() > start.len() && name.0.starts_with(start) && seen.insert(name.clone())
        });
        names.sort_by_cached_key(|name| Reverse(self.workspace.catalogue.importers(name).len()));
        names
    }

    fn installed_after(self, start: &[Symbol], dialect: Dialect) -> Vec<LibraryName> {
        let (profile, disk) = (dialect.profile(), &self.workspace.disk);
        let installed = profile.load_path.map(|it| disk.file_system.load_path(it));
        let inner: Vec<_> = start.iter().map(|part| part.as_str()).collect();
        let roots = self.paths.iter().chain(installed.unwrap_or_default());
        let folders = roots.filter_map(|root| self.descend(root.clone(), &inner));
        let mut names = Vec::new();
        for entry in folders.flat_map(|folder| self.entries(&folder, "")) {
            let mut endings = profile.endings.iter();
            let stem = match endings.find_map(|ending| entry.name.strip_suffix(ending)) {
                Some(stem) => stem,
                None if entry.is_folder => &entry.name,
                None => continue,
            };
            // What is left of `compat.ikarus.sls` is for another system.
            if !stem.contains('.') {
                let part = Symbol::new(&stem.replace("%3a", ":"));
                names.push(LibraryName([start, &[part]].concat()));
            }
        }
        names
    }

    /// The folders and Scheme files that may follow `folder` in a path, and that start with `start`.
    pub(crate) fn paths_after(
        self,
        (folder, start): (&str, &str),
        how: Inclusion,
        from: &Document,
    ) -> Vec<Entry> {
        let bases: Vec<PathBuf> = match how {
            Inclusion::Include | Inclusion::Load => {
                Vec::from_iter(from.path.parent().map(Path::to_owned))
            }
            Inclusion::FromPath | Inclusion::LoadFromPath => {
                self.folders(from, Some(LoadPath::Guile)).collect()
            }
        };
        let mut seen = BTreeSet::new();
        let mut found = Vec::new();
        for base in bases.iter().filter(|base| base.is_absolute()) {
            let folder = base.join(folder);
            let mut entries = self.entries(&folder, start);
            entries.retain(|it| folder.join(&it.name) != from.path && seen.insert(it.name.clone()));
            found.append(&mut entries);
        }
        found
    }

    fn entries(self, folder: &Path, start: &str) -> Vec<Entry> {
        let disk = &self.workspace.disk;
        let listing = disk.entries(folder);
        let names = listing.iter().filter_map(|name| name.to_str());
        let entry = |name: &str| {
            let is_file = ENDINGS.iter().any(|ending| name.ends_with(ending));
            // To list each file of another kind would cost more than the rare folder with a dot.
            let is_folder = !is_file && !name.contains('.') && disk.is_folder(&folder.join(name));
            let name = name.to_owned();
            (is_file || is_folder).then_some(Entry { name, is_folder })
        };
        let wanted = names.filter(|name| name.starts_with(start) && !name.starts_with('.'));
        wanted.filter_map(entry).collect()
    }
}

/// Those that a file in the dialect may import, as it spells them. Its own standard's come first.
pub(crate) fn built_in_libraries(dialect: Dialect) -> impl Iterator<Item = (LibraryName, Library)> {
    let profile = dialect.profile();
    let spelled = move |library: Library| {
        let words: Vec<_> = library.name().trim_matches(['(', ')']).split(' ').collect();
        let parts = match words[..] {
            ["srfi", number, ..] if number.starts_with("srfi-") && !profile.uses_modules() => {
                return None;
            }
            // Only the files that are installed show which of the later ones these systems have.
            ["srfi", number] if profile.load_path.is_some() => match number.parse() {
                Ok(..=39_u32) if profile.uses_modules() => format!("srfi srfi-{number}"),
                _ => return None,
            },
            ["srfi", _, _] if profile.load_path.is_some() => return None,
            ["scheme", _, ..] | ["rnrs" | "srfi", ..] => words.join(" "),
            [first, ..] => {
                let is_own = match Dialect::of_library(first) {
                    Some(system) => std::ptr::eq(system.profile(), profile),
                    None => profile.own_libraries.contains(&first),
                };
                is_own.then(|| words.join(" "))?
            }
            [] => return None,
        };
        let name = LibraryName(parts.split(' ').map(Symbol::new).collect());
        Some((name, library))
    };
    let mut libraries: Vec<_> = Library::all().filter_map(spelled).collect();
    libraries.sort_by_key(|(name, library)| {
        let mut families = profile.standard_libraries.iter();
        let family = families.position(|start| library.name().starts_with(start));
        let is_standard = matches!(name.0[0].as_str(), "scheme" | "rnrs");
        (
            family.unwrap_or(usize::MAX),
            is_standard == profile.uses_modules(),
        )
    });
    libraries.into_iter()
}
