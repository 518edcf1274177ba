//! One version of one file's text, with what is worked out from that text alone.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use expand::Outline;
use ir::FileId;
use rustc_hash::FxHashSet;
use syntax::{Parse, SyntaxKind, TextRange};

use super::Decoded;
use super::lines::{LineTable, Lines};
use crate::{DocumentSymbol, SourceFile};

/// A longer text is not analysed.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// Every form that includes or loads a file has one of these words in its name.
pub(super) const INCLUDE: &str = "include";
pub(super) const LOAD: &str = "load";

#[derive(Debug)]
pub struct Document {
    /// Absolute and free of links; a relative one names a buffer that has no file.
    pub path: PathBuf,
    pub text: Arc<str>,
    /// What was assumed in decoding the file, if its bytes could have meant something else.
    pub guess: Option<String>,
    /// The latest earlier version that was read, most of whose tree this one can share.
    earlier: Option<(Arc<str>, Parse)>,
    parse: OnceLock<Parse>,
    outline: OnceLock<Outline>,
    lines: Arc<OnceLock<LineTable>>,
    symbols: OnceLock<Vec<DocumentSymbol>>,
}

impl Document {
    pub fn new(path: PathBuf, text: Arc<str>) -> Document {
        let (parse, outline, lines, symbols) = Default::default();
        Document {
            path,
            text,
            guess: None,
            earlier: None,
            parse,
            outline,
            lines,
            symbols,
        }
    }

    pub(super) fn decoded(path: PathBuf, Decoded { text, guess }: Decoded) -> Document {
        Document {
            guess,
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
        let earlier = match self.parse.get() {
            Some(parse) if !self.is_too_large() => Some((self.text.clone(), parse.clone())),
            _ => self.earlier.clone(),
        };
        Document {
            earlier,
            ..Document::new(self.path.clone(), text.into())
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.text.len() > MAX_FILE_BYTES
    }

    /// The tree of a text that is too large is empty.
    pub fn parse(&self) -> &Parse {
        self.parse.get_or_init(|| match &self.earlier {
            _ if self.is_too_large() => syntax::parse(""),
            Some((text, parse)) => parse.reparse(text, &self.text),
            None => syntax::parse(&self.text),
        })
    }

    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| {
            let mut outline = expand::outline(self.parse());
            if [INCLUDE, LOAD].iter().any(|word| self.may_name_file(word)) {
                let mut known: FxHashSet<_> = outline.paths.iter().cloned().collect();
                let nested = self
                    .naming_forms()
                    .into_iter()
                    .flat_map(|form| expand::outline(&syntax::parse(form)).paths);
                outline
                    .paths
                    .extend(nested.filter(|path| known.insert(path.clone())));
            }
            outline
        })
    }

    /// The text of each list, however deep, whose head suggests that it names a file. An outline by itself
    /// has only those at the top level.
    fn naming_forms(&self) -> Vec<&str> {
        let (mut pending, mut forms): (Vec<_>, _) = (self.parse().forms().collect(), Vec::new());
        while let Some((start, element)) = pending.pop() {
            let Some(node) = element.into_node() else {
                continue;
            };
            let head = syntax::items(node, start)
                .next()
                .and_then(|(_, head)| head.into_token());
            let has_string = || {
                syntax::items(node, start)
                    .any(|(_, item)| syntax::kind_of(item) == SyntaxKind::String)
            };
            if head.is_some_and(|head| {
                [INCLUDE, LOAD]
                    .iter()
                    .any(|word| head.text().contains(word))
            }) && has_string()
            {
                forms.push(&self.text[TextRange::at(start, node.text_len())]);
            } else {
                pending.extend(syntax::items(node, start));
            }
        }
        forms
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines {
            text: &self.text,
            table: self.lines.get_or_init(|| LineTable::new(&self.text)),
        }
    }

    pub fn symbols(&self) -> &[DocumentSymbol] {
        self.symbols
            .get_or_init(|| self.source_file(FileId(0)).symbols())
    }

    pub fn source_file(&self, id: FileId) -> SourceFile {
        let (name, text, parse) = (
            file_name(&self.path).into(),
            self.text.clone(),
            self.parse().clone(),
        );
        SourceFile {
            id,
            name,
            text,
            parse,
            lines: self.lines.clone(),
        }
    }

    pub fn is_same_as(&self, other: &Document) -> bool {
        std::ptr::eq(self, other) || (self.path == other.path && self.text == other.text)
    }

    /// Tests the text after each place where the word is, as given or in capitals. Far cheaper than a tree.
    fn after_each(&self, word: &str, test: impl Fn(&str) -> bool) -> bool {
        [word, &word.to_uppercase()].into_iter().any(|word| {
            let mut found = memchr::memmem::find_iter(self.text.as_bytes(), word);
            found.any(|at| test(self.text.get(at + word.len()..).unwrap_or_default()))
        })
    }

    pub(super) fn mentions(&self, word: &str) -> bool {
        self.after_each(word, |_| true)
    }

    /// Whether a name with this word in it may have a path as its operand, and not another name.
    pub(super) fn may_name_file(&self, word: &str) -> bool {
        self.after_each(word, |rest| {
            let rest = rest.trim_start_matches(|next: char| {
                !next.is_whitespace() && !"()[]\";".contains(next)
            });
            rest.trim_start().starts_with(['"', '(', '[', ';', '#'])
        })
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}
