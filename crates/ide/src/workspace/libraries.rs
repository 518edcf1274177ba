//! From the name of a library, or a path in a program, to a file.

use std::cmp::Reverse;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use expand::{Dialect, Inclusion, LibraryName, LoadPath};

use super::document::file_name;
use super::{Document, Workspace, closeness};

/// Where a project keeps libraries, from any of its folders.
const LIBRARY_FOLDERS: [&[&str]; 3] = [&[], &["lib"], &[".akku", "lib"]];

/// What follows the name of a file that `configure` makes, in the name of the one that it is made
/// from.
const TEMPLATE_ENDING: &str = ".in";

/// Finds the files that a file names.
#[derive(Clone, Copy)]
pub struct Finder<'a> {
    pub workspace: &'a Workspace,
    /// The folders that the user added.
    pub paths: &'a [PathBuf],
}

impl<'a> Finder<'a> {
    /// The error is a whole message.
    pub fn library(
        self,
        name: &LibraryName,
        from: &Document,
        dialect: Dialect,
    ) -> Result<Arc<Document>, String> {
        let unreadable = |path: &Path, cause| {
            format!(
                "library {name} could not be read: {}: {cause}",
                file_name(path)
            )
        };
        // What a file declares is surer than what its path suggests.
        if let Some(path) = self.declared(name, from, dialect)? {
            let document = self.workspace.listed(path);
            return document.map_err(|cause| unreadable(path, cause));
        }
        let found = self
            .by_convention(name, from, dialect)
            .or_else(|| self.beside_its_parent(name, from, dialect));
        let path = found.ok_or_else(|| self.missing(name, from, dialect))?;
        let document = self.workspace.document(&path);
        document.map_err(|cause| unreadable(&path, cause))
    }

    /// The same for a library that a file of the workspace declares, in any spelling.
    pub(crate) fn own_library(
        self,
        name: &LibraryName,
        from: &Document,
        dialect: Dialect,
    ) -> Result<Arc<Document>, String> {
        let document = self.library(name, from, dialect)?;
        if self
            .workspace
            .catalogue
            .documents
            .contains_key(&document.path)
        {
            Ok(document)
        } else {
            Err(String::new())
        }
    }

    /// What to say of a library that has no file. Nothing, if it comes with the user's system.
    fn missing(self, name: &LibraryName, from: &Document, dialect: Dialect) -> String {
        let first = name.0[0].as_str();
        let is_systems = Dialect::is_system_library(first, dialect) && {
            // Where the system's libraries are at hand, one that is not among them is a mistake.
            let system = Dialect::of_library(first).unwrap_or(dialect);
            let mut folders = self.folders(from, system.profile().load_path);
            !folders.any(|folder| self.workspace.disk.is_folder(&folder.join(first)))
        };
        // Racket finds the libraries of a standard program among its collections, under other names.
        let is_for_racket = Dialect::of_ending(&from.name()).is_some();
        if is_systems || is_for_racket || is_srfi(name) {
            return String::new();
        }
        format!(
            "library {name} was not found; if it is installed, add its folder to `paths` in \
             schemeflow.toml"
        )
    }

    /// Guile declares `(ice-9 ports internal)` in the file of `(ice-9 ports)`.
    fn beside_its_parent(
        self,
        name: &LibraryName,
        from: &Document,
        dialect: Dialect,
    ) -> Option<PathBuf> {
        let [parent @ .., _] = &name.0[..] else {
            return None;
        };
        parent.first()?;
        let path = self.by_convention(&LibraryName(parent.to_vec()), from, dialect)?;
        let document = self.workspace.document(&path).ok()?;
        let declared = &document.outline().links.libraries;
        declared.contains(name).then_some(path)
    }

    /// The error is a whole message.
    pub fn path(
        self,
        path: &str,
        how: Inclusion,
        from: &Document,
    ) -> Result<Arc<Document>, String> {
        let beside = from
            .path
            .parent()
            .filter(|folder| folder.is_absolute())
            .map(Path::to_owned);
        // Only Guile has forms that search its load path.
        let installed = if matches!(how, Inclusion::FromPath | Inclusion::LoadFromPath) {
            LoadPath::Guile
        } else {
            LoadPath::Chez
        };
        // `include` names its file in full, while the other forms may leave out the ending.
        let extensions: &[&str] = if how == Inclusion::Include {
            &[""]
        } else {
            &["", ".scm", ".ss"]
        };
        let names: Vec<_> = extensions
            .iter()
            .map(|extension| format!("{path}{extension}"))
            .collect();
        // An untitled buffer in no folder can still name a file by its absolute path.
        let absolute = Path::new(path).is_absolute().then(PathBuf::new);
        let found = (absolute
            .into_iter()
            .chain(beside)
            .chain(self.folders(from, Some(installed))))
        .flat_map(|folder| names.iter().map(move |name| (folder.clone(), name)))
        .filter_map(|(folder, name)| self.workspace.locate(folder, Path::new(name)))
        .find(|file| !self.workspace.disk.is_folder(file))
        .or_else(|| self.in_another_case(path, from))
        .ok_or_else(|| format!("file \"{path}\" was not found"))?;
        self.workspace
            .document(&found)
            .map_err(|cause| format!("file \"{path}\" could not be read: {cause}"))
    }

    /// Some file systems find a name that their listings spell differently.
    fn in_another_case(self, path: &str, from: &Document) -> Option<PathBuf> {
        let file = from
            .path
            .parent()
            .filter(|folder| folder.is_absolute())?
            .join(path);
        self.workspace.disk.file_system.canonical(&file).ok()
    }

    /// The best of the workspace's files that declare the name. A guess between two equally good
    /// ones could make reports false, so it is an error.
    fn declared(
        self,
        name: &LibraryName,
        from: &Document,
        dialect: Dialect,
    ) -> Result<Option<&'a Path>, String> {
        let declarers = self.workspace.catalogue.declarers(name);
        if let [only] = declarers {
            return Ok(Some(only));
        }
        let endings = dialect.profile().endings;
        // The least wins, and an earlier part counts for more than all the later ones. A file for
        // another system has an ending that is not listed, and so comes last.
        let rank = |path: &Path| {
            let file = file_name(path);
            let ending = endings
                .iter()
                .position(|ending| file.find('.').is_some_and(|dot| file[dot..] == **ending));
            let added = self
                .paths
                .iter()
                .position(|folder| path.starts_with(folder))
                .unwrap_or(usize::MAX);
            let is_unconventional = !is_named_for(path, name);
            (
                ending.is_none(),
                added,
                Reverse(closeness(path, &from.path)),
                is_unconventional,
                ending,
            )
        };
        let mut ranked: Vec<_> = declarers.iter().map(|path| (rank(path), path)).collect();
        ranked.sort();
        let Some(&(best_rank, best)) = ranked.first() else {
            return Ok(None);
        };
        let text = |path: &Path| {
            self.workspace
                .document(path)
                .map(|document| document.text.clone())
        };
        // Two copies of one text mean the same, so either will do.
        match ranked[1..]
            .iter()
            .find(|(rank, path)| *rank == best_rank && text(path) != text(best))
        {
            Some((_, rival)) => {
                // Only the parts of the paths that differ help the reader.
                let shared = closeness(best, rival);
                let show = |path: &Path| {
                    path.components()
                        .skip(shared)
                        .collect::<PathBuf>()
                        .display()
                        .to_string()
                };
                Err(format!(
                    "library {name} is declared twice, in {} and in {}",
                    show(best),
                    show(rival)
                ))
            }
            None => Ok(Some(best)),
        }
    }

    fn by_convention(
        self,
        name: &LibraryName,
        from: &Document,
        dialect: Dialect,
    ) -> Option<PathBuf> {
        // Only Guile has `(ice-9 ...)`, whatever dialect the importer seems to be in.
        let system = Dialect::of_library(name.0[0].as_str()).unwrap_or(dialect);
        let spellings = spellings(name);
        let disk = &self.workspace.disk;
        self.folders(from, system.profile().load_path)
            .find_map(|folder| {
                spellings.iter().find_map(|parts| {
                    let (last, inner) = parts.split_last()?;
                    let folder = self.descend(folder.clone(), inner)?;
                    // A template stands for the file that a build would make in its place.
                    let names = ["", TEMPLATE_ENDING].iter().flat_map(|template| {
                        let endings = dialect.profile().endings.iter();
                        endings.map(move |ending| format!("{last}{ending}{template}"))
                    });
                    let files = names
                        .filter(|name| disk.has_entry(&folder, name))
                        .map(|name| folder.join(name));
                    // A program `x.scm` that imports `(x)` means some other file.
                    files.into_iter().find(|file| *file != from.path)
                })
            })
    }

    /// The folders to search, the likeliest first.
    pub(super) fn folders(
        self,
        from: &Document,
        load_path: Option<LoadPath>,
    ) -> impl Iterator<Item = PathBuf> {
        let workspace = self.workspace;
        let is_inside = move |folder: &&Path| {
            workspace
                .folders
                .iter()
                .any(|root| folder.starts_with(root))
        };
        let own = from
            .path
            .ancestors()
            .skip(1)
            .take_while(is_inside)
            .flat_map(move |folder| {
                LIBRARY_FOLDERS
                    .iter()
                    .filter_map(move |inner| self.descend(folder.to_owned(), inner))
            });
        let others = workspace.folders.iter().flat_map(move |folder| {
            LIBRARY_FOLDERS
                .iter()
                .filter_map(move |inner| self.descend(folder.clone(), inner))
        });
        // A library named (a b c) is two folders below the one that its neighbours' names start
        // from.
        let above = std::iter::once_with(move || {
            let depth = from.outline().links.libraries.first()?.0.len();
            from.path
                .ancestors()
                .nth(depth)
                .filter(|folder| folder.is_absolute())
                .map(Path::to_owned)
        });
        let installed = load_path
            .into_iter()
            .flat_map(|whose| workspace.disk.file_system.load_path(whose))
            .cloned();
        self.paths
            .iter()
            .cloned()
            .chain(own)
            .chain(others)
            .chain(installed)
            .chain(above.flatten())
    }

    pub(super) fn descend(self, folder: PathBuf, names: &[impl AsRef<str>]) -> Option<PathBuf> {
        names
            .iter()
            .map(AsRef::as_ref)
            .try_fold(folder, |folder, name| {
                self.workspace
                    .disk
                    .has_entry(&folder, name)
                    .then(|| folder.join(name))
            })
    }
}

impl Document {
    /// Whether it is the text from which `configure` makes a file, by filling in each `@NAME@`.
    pub(crate) fn is_template(&self) -> bool {
        let path = self.path.as_os_str().as_encoded_bytes();
        path.ends_with(TEMPLATE_ENDING.as_bytes())
    }
}

impl Workspace {
    /// The path from a folder, if something is there, if only a dangling link or an unsaved buffer.
    fn locate(&self, folder: PathBuf, path: &Path) -> Option<PathBuf> {
        let whole = folder.join(path);
        // A buffer that was never saved is in no listing.
        if self.open.contains_key(&whole) {
            return Some(whole);
        }
        let mut reached = folder;
        for component in path.components() {
            // Each listing is remembered, so a file that appears in it later is noticed.
            if let Component::Normal(name) = component
                && !self.disk.has_entry(&reached, &name.to_string_lossy())
            {
                return None;
            }
            reached.push(component);
        }
        Some(reached)
    }
}

/// The number in any system's name for a SRFI, and the parts after it.
fn srfi(name: &LibraryName) -> Option<(&'static str, &[ir::Symbol])> {
    let [first, second, rest @ ..] = name.0.as_slice() else {
        return None;
    };
    let number = second
        .as_str()
        .trim_start_matches("srfi-")
        .trim_start_matches(':');
    (first.as_str() == "srfi" && number.parse::<u32>().is_ok()).then_some((number, rest))
}

/// Whether the name is that of a SRFI, by its number or as R7RS-large has adopted it.
fn is_srfi(name: &LibraryName) -> bool {
    /// Higher numbers have not been given out, so they are slips.
    const MAX_NUMBER: u32 = 299;
    const ADOPTED: &str = "bitwise bytevector ephemeron flonum ideque ilist list-queue lseq \
        regex rlist show text";
    match (srfi(name), &name.0[..]) {
        (Some((number, _)), _) => number.parse().is_ok_and(|number: u32| number <= MAX_NUMBER),
        (None, [first, second, rest @ ..]) if first.as_str() == "scheme" => {
            let is_vectors = second.as_str() == "vector" && !rest.is_empty();
            is_vectors || ADOPTED.split(' ').any(|word| word == second.as_str())
        }
        _ => false,
    }
}

/// The same for all spellings of a name.
pub(super) fn plain_name(name: &LibraryName) -> Vec<String> {
    match srfi(name) {
        Some((number, _)) => vec!["srfi".to_owned(), number.to_owned()],
        None => name.0.iter().map(ToString::to_string).collect(),
    }
}

/// The folders and the file stem under which a library may be kept.
fn spellings(name: &LibraryName) -> Vec<Vec<String>> {
    let written: Vec<_> = name.0.iter().map(ToString::to_string).collect();
    let mut spellings = vec![
        written.clone(),
        written.iter().map(|part| percent_encoded(part)).collect(),
    ];
    if let Some((number, rest)) = srfi(name) {
        // R6RS writes `:41`, and collections differ on how a colon goes into a file's name.
        for prefix in ["", "%3a", "%3A", ":", "srfi-"] {
            let head = ["srfi".to_owned(), format!("{prefix}{number}")];
            spellings.push(
                head.into_iter()
                    .chain(rest.iter().map(ToString::to_string))
                    .collect(),
            );
        }
    }
    spellings.push(written.into_iter().chain(["main".to_owned()]).collect());
    spellings.dedup();
    spellings
}

fn percent_encoded(part: &str) -> String {
    let encode = |byte: u8| match byte {
        b'-' | b'+' | b'_' | b'.' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02x}"),
    };
    part.bytes().map(encode).collect()
}

fn is_named_for(path: &Path, name: &LibraryName) -> bool {
    let file = file_name(path);
    // From the first dot, so that `x.guile.sls` is named for `x`.
    let bare = path.with_file_name(file.split('.').next().unwrap_or_default());
    spellings(name)
        .iter()
        .any(|parts| bare.ends_with(parts.iter().collect::<PathBuf>()))
}
