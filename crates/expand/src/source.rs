//! Files, and how the expander asks for more of them.

use std::sync::Arc;

use ir::FileId;
use syntax::Parse;

use crate::naming::{Inclusion, LibraryName};
use crate::outline::Outline;
use crate::profile::Dialect;

/// One version of one file.
#[derive(Clone, Debug)]
pub struct Source {
    /// The same for every version of the file, for as long as a cache is in use.
    pub file: FileId,
    pub outline: Arc<Outline>,
    /// The tree, if the caller has it anyway. It only saves reading the text again.
    pub tree: Option<Parse>,
}

impl Source {
    pub fn new(file: FileId, text: &str) -> Source {
        let tree = syntax::parse(text);
        Source {
            file,
            outline: Arc::new(Outline::new(text.into(), Some(&tree))),
            tree: Some(tree),
        }
    }
}

/// Finds the files that a file names. An error is a whole message for the user that names the
/// cause.
pub trait Resolver {
    /// The file that declares a library. It is never asked for one that is built in and complete.
    fn library(&self, name: &LibraryName, from: FileId, dialect: Dialect)
    -> Result<Source, String>;

    fn path(&self, path: &str, how: Inclusion, from: FileId) -> Result<Source, String>;

    /// The id that a file gets in the expansion. It is asked in an order that depends only on the
    /// texts, so numbering the files as they come gives a result that no earlier work can change.
    fn number(&self, file: FileId) -> FileId {
        file
    }
}

/// The resolver for a text that stands alone.
pub struct NoFiles;

impl Resolver for NoFiles {
    fn library(&self, name: &LibraryName, _: FileId, _: Dialect) -> Result<Source, String> {
        Err(format!("library {name} was not found"))
    }

    fn path(&self, path: &str, _: Inclusion, _: FileId) -> Result<Source, String> {
        Err(format!("file \"{path}\" was not found"))
    }
}

/// The caller no longer wanted the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;
