//! Expanding a file with all that it reaches.

use ir::{FileId, Program};

use crate::{Dialect, Index, NoFiles, Problem, Resolver, Source};

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// The dialect of every file, in place of what the file itself suggests.
    pub dialect: Option<Dialect>,
    /// Polled now and then; expansion stops once it gives true.
    pub cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    /// Where to keep the expanded imports of this root from one edit to the next.
    pub checkpoint: Option<&'a Checkpoint>,
}

/// The expander as it was after the imports of a root. Using one never changes a result.
#[derive(Default)]
pub struct Checkpoint {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

#[derive(Clone, Debug)]
pub struct Expansion {
    pub program: Program,
    pub index: Index,
    /// In every file that was read, sorted by place. They include the reader's errors.
    pub problems: Vec<Problem>,
    pub kind: Kind,
    /// The root's.
    pub dialect: Dialect,
    /// Every file that was read, the root first.
    pub files: Vec<FileId>,
    /// Of the root and the files that it includes.
    pub coverage: Coverage,
}

/// Who can call the root's procedures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It is closed: a top-level expression uses one of its own procedures.
    Program,
    /// It declares a library, whose exports have unknown callers.
    Library,
    /// Neither: it exports everything, and outside code may assign its variables.
    Definitions,
}

/// Counts the forms at the top level of a file or of a library's body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub forms: usize,
    /// Those in which no macro failed and no text was broken.
    pub expanded: usize,
}

/// Expands `root`, and then into the same program each of the `companions`, which import or load it.
pub fn expand(
    root: &Source,
    _companions: &[Source],
    _resolver: &dyn Resolver,
    options: Options,
) -> Result<Expansion, Cancelled> {
    Ok(Expansion {
        program: Program::default(),
        index: Index::default(),
        problems: Vec::new(),
        kind: Kind::Definitions,
        dialect: options.dialect.unwrap_or(Dialect::Script),
        files: vec![root.file],
        coverage: Coverage::default(),
    })
}

/// Expands a text that stands alone, as file 0.
pub fn expand_text(text: &str) -> Expansion {
    let root = Source { file: FileId(0), parse: syntax::parse(text) };
    expand(&root, &[], &NoFiles, Options::default()).expect("nothing cancels it")
}
