//! Which folder is a file's project, and which files are in a folder.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ide::workspace::Listing;
use ignore::{DirEntry, Walk, WalkBuilder};

use super::canonical;
use crate::settings::FILE_NAME;

const EXTENSIONS: [&str; 7] = ["scm", "ss", "sls", "sld", "sps", "sch", "rkt"];
const MARKERS: [&str; 3] = [FILE_NAME, "Akku.manifest", ".git"];
/// A search for a file's neighbours stops after this many names, in case the folder is no project
/// at all.
const MAX_ENTRIES: usize = 100_000;

/// The nearest marked folder at or above `folder`.
pub fn project_of(folder: &Path) -> Option<&Path> {
    let is_marked = |above: &&Path| MARKERS.iter().any(|marker| above.join(marker).exists());
    folder
        .ancestors()
        .take_while(|above| !holds_everything(above))
        .find(is_marked)
}

/// Whether a folder has a person's or a machine's files, and not one project's.
pub fn holds_everything(folder: &Path) -> bool {
    let is = |other: Option<PathBuf>| {
        other.is_some_and(|other| canonical(&other).is_ok_and(|other| other == folder))
    };
    folder.parent().is_none() || is(std::env::home_dir()) || is(Some(std::env::temp_dir()))
}

/// The canonical paths of the Scheme files that count as a folder's workspace.
pub fn neighbours(folder: &Path) -> Listing {
    let mut entries = walk(folder, holds_everything(folder).then_some(1));
    let found = scheme_files_among(entries.by_ref().take(MAX_ENTRIES).flatten());
    Listing {
        files: found.into_iter().map(|(_, canonical)| canonical).collect(),
        // The walk was only borrowed, so it can tell whether there was more.
        is_cut_short: entries.next().is_some(),
    }
}

/// Every Scheme file under a folder, by the path that leads to it and by its canonical path.
pub fn scheme_files(folder: &Path) -> Vec<(PathBuf, PathBuf)> {
    scheme_files_among(walk(folder, None).flatten())
}

/// Leaves out what is hidden or ignored.
fn walk(folder: &Path, depth: Option<usize>) -> Walk {
    WalkBuilder::new(folder)
        // One person's global ignore file must not change what a project's check says.
        .git_global(false)
        .follow_links(true)
        .max_depth(depth)
        // The order of a listing differs between file systems, and the output must not.
        .sort_by_file_name(Ord::cmp)
        .build()
}

/// Leaves out links that lead nowhere, and second ways to the same file.
fn scheme_files_among(entries: impl Iterator<Item = DirEntry>) -> Vec<(PathBuf, PathBuf)> {
    let mut seen = BTreeSet::new();
    entries
        .filter(|entry| {
            entry.file_type().is_some_and(|kind| kind.is_file()) && is_scheme(entry.path())
        })
        .filter_map(|entry| Some((entry.path().to_owned(), canonical(entry.path()).ok()?)))
        .filter(|(_, canonical)| seen.insert(canonical.clone()))
        .collect()
}

fn is_scheme(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        EXTENSIONS
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    })
}
