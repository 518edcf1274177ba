//! Where an installed Scheme system keeps its libraries, found without running it.

use std::env;
use std::path::{Path, PathBuf};

pub fn guile() -> Vec<PathBuf> {
    let inner = [
        "guile/3.0",
        "guile/site/3.0",
        "guile/site",
        "guile/2.2",
        "guile/site/2.2",
    ];
    existing(
        listed_in("GUILE_LOAD_PATH")
            .into_iter()
            .chain(shared_folders("guile", &inner)),
    )
}

pub fn chez() -> Vec<PathBuf> {
    existing(
        listed_in("CHEZSCHEMELIBDIRS")
            .into_iter()
            .chain(shared_folders("chezscheme", &["r6rs"])),
    )
}

fn listed_in(variable: &str) -> Vec<PathBuf> {
    env::var_os(variable)
        .map(|list| env::split_paths(&list).collect())
        .unwrap_or_default()
}

/// Folders under `share`, beside the program on `PATH` and in the usual places.
fn shared_folders(program: &str, inner: &[&str]) -> Vec<PathBuf> {
    let found = listed_in("PATH")
        .into_iter()
        .find_map(|folder| folder.join(program).canonicalize().ok());
    let own = found
        .as_deref()
        .and_then(|program| program.ancestors().nth(2));
    let prefixes = own
        .into_iter()
        .chain(["/usr/local", "/usr", "/opt/homebrew"].map(Path::new));
    prefixes
        .flat_map(|prefix| inner.iter().map(|inner| prefix.join("share").join(inner)))
        .collect()
}

fn existing(folders: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for folder in folders.filter_map(|folder| super::canonical(&folder).ok()) {
        if !found.contains(&folder) {
            found.push(folder);
        }
    }
    found
}
