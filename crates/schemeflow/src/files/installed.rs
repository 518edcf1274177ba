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
    // The user's own load path comes first, as it does in Guile.
    existing(
        listed_in("GUILE_LOAD_PATH")
            .into_iter()
            .chain(shared_folders("guile", &inner))
            .chain(guix()),
    )
}

/// Guix keeps its own modules, which its channels import, in profiles.
fn guix() -> impl Iterator<Item = PathBuf> {
    // The program in a profile is a link to a script that stands alone in the store, so the folder
    // in which it was found counts as well as the one to which it leads.
    let program = on_path("guix");
    let target = program.as_ref().and_then(|link| link.canonicalize().ok());
    let own = [program, target].into_iter().flatten();
    let personal = env::home_dir()
        .into_iter()
        .flat_map(|home| [".config/guix/current", ".guix-profile"].map(|inner| home.join(inner)));
    own.filter_map(|program| prefix_of(&program))
        .chain(personal)
        .chain([PathBuf::from("/run/current-system/profile")])
        .map(|profile| profile.join("share/guile/site/3.0"))
}

fn on_path(program: &str) -> Option<PathBuf> {
    let folders = listed_in("PATH").into_iter();
    folders
        .map(|folder| folder.join(program))
        .find(|file| file.exists())
}

/// The folder whose `bin` has the program.
fn prefix_of(program: &Path) -> Option<PathBuf> {
    program.ancestors().nth(2).map(Path::to_owned)
}

pub fn chez() -> Vec<PathBuf> {
    existing(
        listed_in("CHEZSCHEMELIBDIRS")
            .into_iter()
            .chain(shared_folders("chezscheme", &["r6rs"])),
    )
}

/// The folders that hold collections: Racket's own, and each package.
pub fn racket() -> Vec<PathBuf> {
    // Racket's own installer puts these directly under its folder.
    let own = on_path("racket").and_then(|link| prefix_of(&link.canonicalize().ok()?));
    let collects = own.map(|prefix| prefix.join("collects"));
    let packages = shared_folders("racket", &["racket/pkgs", "pkgs"]);
    let packages = existing(packages.into_iter())
        .into_iter()
        .flat_map(|folder| {
            let entries = folder.read_dir().into_iter().flatten().flatten();
            let mut packages: Vec<_> = entries.map(|entry| entry.path()).collect();
            packages.sort();
            packages
        });
    let listed = listed_in("PLTCOLLECTS").into_iter();
    existing(
        listed
            .chain(collects)
            .chain(shared_folders("racket", &["racket/collects"]))
            .chain(packages),
    )
}

fn listed_in(variable: &str) -> Vec<PathBuf> {
    env::var_os(variable)
        .map(|list| env::split_paths(&list).collect())
        .unwrap_or_default()
}

/// Folders under `share`, beside the program on `PATH` and in the usual places.
fn shared_folders(program: &str, inner: &[&str]) -> Vec<PathBuf> {
    // The program is often a link into the installation that it belongs to.
    let own = on_path(program).and_then(|link| prefix_of(&link.canonicalize().ok()?));
    let prefixes = own
        .into_iter()
        .chain(["/usr/local", "/usr", "/opt/homebrew"].map(PathBuf::from));
    prefixes
        .flat_map(|prefix| {
            inner
                .iter()
                .map(move |inner| prefix.join("share").join(inner))
        })
        .collect()
}

fn existing(folders: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut found = Vec::new();
    // Only a folder that exists has a canonical path. The first way to each keeps its rank.
    for folder in folders.filter_map(|folder| super::canonical(&folder).ok()) {
        if !found.contains(&folder) {
            found.push(folder);
        }
    }
    found
}
