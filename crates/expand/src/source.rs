//! Files, and how the expander asks for more of them.

use std::sync::Arc;

use ir::{FileId, Symbol};
use syntax::Parse;

use crate::naming::{Inclusion, LibraryName};
use crate::outline::{Outline, Reach};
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

/// What the other files of a workspace mean for one, though it does not name them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Surroundings {
    /// The system that its name, its loaders or its neighbours show. It overrides the text's.
    pub dialect: Option<Dialect>,
    /// The names that a program which may load it defines, apart from its own and those of the
    /// files that it loads.
    pub redefined: Vec<Symbol>,
    /// The libraries that such a program imports.
    pub imported: Vec<LibraryName>,
    /// The names that are defined by the files which it may load.
    pub loaded: Vec<Symbol>,
    /// The names that any script defines, if some program loads whichever files it finds.
    pub nearby: Arc<[Symbol]>,
    /// Whether a program may load it by a computed name, and then call its procedures.
    pub has_unseen_loader: bool,
    /// What other files take from inside its modules.
    pub reached: Vec<Reach>,
    /// Whether other systems have another file in its place.
    pub has_variants: bool,
}

/// Finds the files that a file names. An error is a whole message for the user that names the
/// cause.
pub trait Resolver {
    /// The file that declares a library. An empty error is not reported.
    fn library(&self, name: &LibraryName, from: FileId, dialect: Dialect)
    -> Result<Source, String>;

    fn path(&self, path: &str, how: Inclusion, from: FileId) -> Result<Source, String>;

    /// The same as [`Resolver::library`], among the user's own files alone.
    fn own_library(&self, name: &LibraryName, from: FileId, dialect: Dialect) -> Option<Source> {
        self.library(name, from, dialect).ok()
    }

    /// Whether some other script of the workspace defines the name.
    fn is_defined_nearby(&self, _name: Symbol, _from: FileId) -> bool {
        false
    }

    fn surroundings(&self, _: FileId) -> Arc<Surroundings> {
        Arc::default()
    }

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
