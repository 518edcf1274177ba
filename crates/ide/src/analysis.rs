//! All that is known about one program at one moment.

use std::sync::Arc;

use expand::Expansion;
use flow::Facts;
use ir::FileId;

use crate::SourceFile;

/// Never changes, and costs nothing to make. Each feature is a method, defined in the feature's file.
pub struct Analysis {
    pub root: FileId,
    pub files: Vec<SourceFile>,
    pub expansion: Arc<Expansion>,
    pub facts: Arc<Facts>,
}

impl Analysis {
    /// `files` has every file that the expansion read.
    pub fn new(
        root: FileId,
        files: Vec<SourceFile>,
        expansion: Arc<Expansion>,
        facts: Arc<Facts>,
    ) -> Analysis {
        Analysis { root, files, expansion, facts }
    }

    pub fn file(&self, id: FileId) -> Option<&SourceFile> {
        self.files.iter().find(|file| file.id == id)
    }
}
