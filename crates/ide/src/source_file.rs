//! A document as one analysis numbers it.

use std::sync::{Arc, OnceLock};

use ir::{FileId, Span};
use syntax::Parse;

use crate::workspace::Document;

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub id: FileId,
    pub text: Arc<str>,
    pub(crate) document: Arc<Document>,
    /// An analysis lists hundreds of files and needs the trees of few.
    parse: OnceLock<Parse>,
}

impl SourceFile {
    pub fn new(id: FileId, document: Arc<Document>) -> SourceFile {
        SourceFile {
            id,
            text: document.text.clone(),
            document,
            parse: OnceLock::new(),
        }
    }

    /// For a question that is about its text and needs no analysis.
    pub fn alone(document: &Arc<Document>) -> SourceFile {
        SourceFile::new(FileId(0), document.clone())
    }

    /// What answers call it.
    pub fn name(&self) -> String {
        self.document.name()
    }

    /// Made when it is first needed, and then kept for as long as this is.
    pub fn parse(&self) -> &Parse {
        self.parse.get_or_init(|| self.document.parse())
    }

    /// A file that has the form with this span and the comments above it, and the form's span there.
    ///
    /// Completion describes names from dozens of files, which it has no time to read whole.
    pub(crate) fn definition_alone(&self, span: Span) -> Option<(SourceFile, Span)> {
        let before = self.text.get(..span.start as usize)?;
        let lines = before.rsplit('\n').skip(1);
        let comments = lines
            .clone()
            .take_while(|line| line.trim_start().starts_with(';'));
        let (count, length) = comments.fold((0, 0), |(count, length), line| {
            (count + 1, length + line.len() + 1)
        });
        let follows_block_comment = lines
            .clone()
            .nth(count)
            .is_some_and(|line| line.contains("|#"));
        let stands_alone = before.ends_with('\n') && !follows_block_comment;
        if self.parse.get().is_some() || !stands_alone {
            // The clone shares the tree only if it is made first.
            self.parse();
            return Some((self.clone(), span));
        }
        let start = before.len() - length;
        let text = self.text.get(start..span.end as usize)?;
        let document = Document::new(self.document.path.clone(), text.into());
        let moved = Span {
            start: length as u32,
            end: text.len() as u32,
            ..span
        };
        Some((SourceFile::new(self.id, Arc::new(document)), moved))
    }

    /// What its first line ends in.
    pub(crate) fn line_end(&self) -> &'static str {
        let first_line = self.text.split_inclusive('\n').next();
        match first_line {
            Some(line) if line.ends_with("\r\n") => "\r\n",
            _ => "\n",
        }
    }

    /// The line that has this offset, from 1.
    pub(crate) fn line(&self, offset: u32) -> usize {
        self.document.lines().line(offset) + 1
    }
}

/// A byte offset in any file of the program. One past the end, or inside a character, finds
/// nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: FileId,
    pub offset: u32,
}

impl Position {
    /// The empty span that is here.
    pub(crate) fn span(self) -> Span {
        Span {
            file: self.file,
            start: self.offset,
            end: self.offset,
        }
    }
}
