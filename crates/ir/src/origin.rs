//! Where a node came from.

crate::id! {
    /// A source file, numbered by whoever supplies the text.
    pub FileId
}

impl FileId {
    /// The text of the prelude, which users never see.
    pub const STANDARD: FileId = FileId(u32::MAX);
}

/// A range of bytes in a file's UTF-8 text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const STANDARD: Span = Span {
        file: FileId::STANDARD,
        start: 0,
        end: 0,
    };

    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The node's own text if it is written, and otherwise the written form that it was made for.
    pub span: Span,
    /// Whether the user wrote this very node, outside any macro template.
    pub written: bool,
}

impl Origin {
    pub const STANDARD: Origin = Origin::generated(Span::STANDARD);

    pub const fn written(span: Span) -> Origin {
        Origin {
            span,
            written: true,
        }
    }

    pub const fn generated(span: Span) -> Origin {
        Origin {
            span,
            written: false,
        }
    }
}
