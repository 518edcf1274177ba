//! The real file system.

mod decode;
mod installed;
pub mod project;
pub mod rewrite;
pub mod style;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub use decode::decode;
use expand::LoadPath;
use ide::driver::Failure;
use ide::workspace::{Decoded, FileSystem, Listing, MAX_FILE_BYTES, Stamp};

/// The text of a file, or a phrase that says why there is none.
pub fn read(path: &Path) -> Result<Decoded, String> {
    decode(read_bytes(path)?)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    // Checked before opening, since opening a pipe waits for a writer.
    let metadata = fs::metadata(path).map_err(|error| cause(path, error))?;
    if metadata.is_dir() {
        return Err("it is a folder".to_owned());
    } else if !metadata.is_file() {
        return Err("it is not a regular file".to_owned());
    } else if metadata.len() > MAX_FILE_BYTES as u64 {
        return Err(Failure::TooLarge.to_string());
    }
    // No more than the stated length, since some of the kernel's files look regular and never end.
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let read = File::open(path).and_then(|file| file.take(metadata.len()).read_to_end(&mut bytes));
    read.map_err(|error| cause(path, error))?;
    Ok(bytes)
}

/// The one name of a file, or a phrase that says why the path leads nowhere.
pub fn canonical(path: &Path) -> Result<PathBuf, String> {
    dunce::canonicalize(path).map_err(|error| cause(path, error))
}

fn cause(path: &Path, error: io::Error) -> String {
    match error.kind() {
        // `no such file` would puzzle someone who can see the link in the folder.
        io::ErrorKind::NotFound if path.is_symlink() => {
            "it is a link to a file that does not exist".to_owned()
        }
        io::ErrorKind::NotFound => "no such file".to_owned(),
        _ => error
            .to_string()
            .split(" (os error")
            .next()
            .unwrap_or_default()
            .to_lowercase(),
    }
}

#[derive(Default)]
pub struct RealFiles {
    /// Whether to say on standard error which files could not be read.
    logs: bool,
    guile: OnceLock<Vec<PathBuf>>,
    chez: OnceLock<Vec<PathBuf>>,
    racket: OnceLock<Vec<PathBuf>>,
}

impl RealFiles {
    pub fn logging() -> RealFiles {
        RealFiles {
            logs: true,
            ..RealFiles::default()
        }
    }
}

impl FileSystem for RealFiles {
    fn read(&self, path: &Path) -> Result<Decoded, String> {
        read(path).inspect_err(|cause| {
            if self.logs {
                crate::commands::complain(format_args!("{}: {cause}", path.display()));
            }
        })
    }

    fn canonical(&self, path: &Path) -> Result<PathBuf, String> {
        canonical(path)
    }

    fn stamp(&self, path: &Path) -> Option<Stamp> {
        let metadata = fs::metadata(path).ok()?;
        Some(Stamp {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            identity: identity(&metadata),
        })
    }

    fn entries(&self, folder: &Path) -> BTreeSet<OsString> {
        fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.file_name())
            .collect()
    }

    fn scheme_files(&self, folder: &Path) -> Listing {
        project::neighbours(folder)
    }

    fn load_path(&self, whose: LoadPath) -> &[PathBuf] {
        match whose {
            // Looked for on first use, so that a project in another dialect never pays for it.
            LoadPath::Guile => self.guile.get_or_init(installed::guile),
            LoadPath::Chez => self.chez.get_or_init(installed::chez),
            LoadPath::Racket => self.racket.get_or_init(installed::racket),
        }
    }
}

/// Notices a change of permissions, and a new file that keeps the old one's time and length.
#[cfg(unix)]
fn identity(metadata: &Metadata) -> [u64; 3] {
    use std::os::unix::fs::MetadataExt;
    [
        metadata.ino(),
        metadata.ctime() as u64,
        metadata.ctime_nsec() as u64,
    ]
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> [u64; 3] {
    [0; 3]
}
