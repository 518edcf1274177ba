//! One version of one file's text, with what is worked out from that text alone.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use expand::Outline;

use syntax::{Parse, WeakParse};

use super::Decoded;
use super::exports::{Exports, exports_of};
use super::lines::{LineTable, Lines};
use crate::{DocumentSymbol, SourceFile};

/// A longer text is not analysed.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// A longer text takes too long to analyse whole between two keystrokes.
const LARGE_FILE_BYTES: usize = 64 << 10;

#[derive(Debug)]
pub struct Document {
    /// Absolute and free of links; a relative one names a buffer that has no file.
    pub path: PathBuf,
    pub text: Arc<str>,
    /// What was assumed in decoding the file, if its bytes could have meant something else.
    pub guess: Option<String>,
    tree: Tree,
    outline: OnceLock<Arc<Outline>>,
    exports: OnceLock<Vec<Exports>>,
    lines: OnceLock<LineTable>,
    symbols: OnceLock<Vec<DocumentSymbol>>,
    macro_rules: OnceLock<Arc<indent::Rules>>,
}

/// A tree takes ten times the memory of its text, so only an open buffer keeps its own.
#[derive(Debug)]
enum Tree {
    Kept {
        parse: OnceLock<Parse>,
        /// The latest earlier version that was read, most of whose tree this one can share.
        earlier: Option<(Arc<str>, Parse)>,
    },
    WhileInUse(Mutex<WeakParse>),
}

impl Document {
    /// An open buffer.
    pub fn new(path: PathBuf, text: Arc<str>) -> Document {
        let tree = Tree::Kept {
            parse: OnceLock::new(),
            earlier: None,
        };
        Document {
            path,
            text,
            guess: None,
            tree,
            outline: OnceLock::new(),
            exports: OnceLock::new(),
            lines: OnceLock::new(),
            symbols: OnceLock::new(),
            macro_rules: OnceLock::new(),
        }
    }

    /// A file that is not open.
    pub(super) fn decoded(path: PathBuf, Decoded { text, guess }: Decoded) -> Document {
        Document {
            guess,
            tree: Tree::WhileInUse(Mutex::default()),
            ..Document::new(path, text.into())
        }
    }

    /// The next version, with `replacement` in place of these bytes. Nothing is read until it is needed.
    pub fn edited(&self, range: Range<usize>, replacement: &str) -> Document {
        let text = [
            &self.text[..range.start],
            replacement,
            &self.text[range.end..],
        ]
        .concat();
        let earlier = match &self.tree {
            Tree::Kept { parse, earlier } => match parse.get() {
                Some(parse) if !self.is_too_large() => Some((self.text.clone(), parse.clone())),
                _ => earlier.clone(),
            },
            Tree::WhileInUse(_) => None,
        };
        Document {
            tree: Tree::Kept {
                parse: OnceLock::new(),
                earlier,
            },
            ..Document::new(self.path.clone(), text.into())
        }
    }

    /// The last part of its path.
    pub fn name(&self) -> String {
        file_name(&self.path)
    }

    pub(crate) fn is_large(&self) -> bool {
        self.text.len() > LARGE_FILE_BYTES
    }

    pub fn is_too_large(&self) -> bool {
        self.text.len() > MAX_FILE_BYTES
    }

    /// A file that is not open is read again unless somebody still holds its tree. The tree of a text
    /// that is too large is empty.
    pub fn parse(&self) -> Parse {
        if self.is_too_large() {
            return syntax::parse("");
        }
        match &self.tree {
            Tree::Kept { parse, earlier } => {
                let read = || match earlier {
                    Some((text, parse)) => parse.reparse(text, &self.text),
                    None => syntax::parse(&self.text),
                };
                parse.get_or_init(read).clone()
            }
            Tree::WhileInUse(shared) => {
                let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
                let parse = shared
                    .upgrade()
                    .unwrap_or_else(|| syntax::parse(&self.text));
                *shared = parse.downgrade();
                parse
            }
        }
    }

    /// The tree, if having it costs nothing or it is wanted anyway.
    pub(crate) fn tree_at_hand(&self) -> Option<Parse> {
        match &self.tree {
            Tree::Kept { .. } => Some(self.parse()),
            Tree::WhileInUse(shared) => shared
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .upgrade(),
        }
    }

    /// That of a text which is too large is empty.
    pub fn outline(&self) -> &Arc<Outline> {
        self.outline.get_or_init(|| {
            let text = if self.is_too_large() {
                "".into()
            } else {
                self.text.clone()
            };
            Arc::new(Outline::new(text, self.tree_at_hand().as_ref()))
        })
    }

    pub(crate) fn exports(self: &Arc<Document>) -> &[Exports] {
        self.exports.get_or_init(|| exports_of(self))
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines {
            text: &self.text,
            table: self.lines.get_or_init(|| LineTable::new(&self.text)),
        }
    }

    pub fn symbols(self: &Arc<Document>) -> &[DocumentSymbol] {
        self.symbols
            .get_or_init(|| SourceFile::alone(self).symbols())
    }

    /// Whether [`Document::symbols`] has nothing left to work out.
    pub(crate) fn has_symbols_ready(&self) -> bool {
        self.symbols.get().is_some()
    }

    /// How to indent the uses of the macros that it defines.
    pub fn macro_rules(&self) -> Arc<indent::Rules> {
        let infer = || Arc::new(indent::Rules::of_macros(&self.text));
        self.macro_rules.get_or_init(infer).clone()
    }

    pub fn is_same_as(&self, other: &Document) -> bool {
        std::ptr::eq(self, other) || (self.path == other.path && self.text == other.text)
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}
