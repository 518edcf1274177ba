//! The kinds of tokens and nodes.

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum SyntaxKind {
            $($(#[$doc])* $name,)*
        }

        const KINDS: &[SyntaxKind] = &[$(SyntaxKind::$name,)*];
    };
}

// The predicates below rely on this order: trivia, punctuation, then items.
syntax_kinds! {
    /// Includes form feed, the byte-order mark and Ctrl-Z.
    Whitespace,
    LineComment,
    /// `#| |#`, a script header `#! !#`, or CHICKEN's embedded C, `#> <#`.
    BlockComment,
    /// `#!fold-case`, `#!r6rs` and the like, or a shebang line.
    Directive,
    /// A `#lang` line.
    Language,
    /// Node: the [`Prefix`](Self::Prefix) `#;` and one datum.
    DatumComment,

    /// `(` or `[`, with whatever is attached before it, as in `#(` and `#u8(`.
    Open,
    Close,
    /// What opens a node of one datum: `'`, `,@`, `#'`, `#;`, `#0=` and so on.
    Prefix,

    Dot,
    Symbol,
    /// A symbol read under `#!fold-case`.
    FoldedSymbol,
    /// `#:name`.
    Keyword,
    Number,
    /// Includes CHICKEN's `#<<` here-documents.
    String,
    Char,
    Boolean,
    /// `#!eof`.
    Eof,
    /// `#!optional`, `#!rest` or `#!key`, which divide a parameter list.
    Marker,
    /// `#0#`.
    LabelReference,
    /// A constant of some dialect, about which nothing is known: `#nil`, `#!default`, `#*101`,
    /// `#/regex/`, `#[a-z]`, `#%car`, `_"text"`.
    Opaque,
    /// Text with code inside it: Gauche's `#"~x"`, CHICKEN's `#<#` here-document, or LilyPond's
    /// `#{ ... #}`.
    Interpolation,
    /// Text that is no token. Only inside [`Broken`](Self::Broken).
    Error,

    /// Node: `Open`, data with at most one `Dot` before the last of them, `Close`.
    List,
    /// Node: `Open`, data, `Close`.
    Vector,
    /// Node: `Open`, numbers that are bytes, `Close`.
    Bytevector,
    /// Node: a `Prefix` and one datum. See [`crate::decode::abbreviation`].
    Abbreviation,
    /// Node: the `Prefix` `#0=` and one datum.
    Labelled,
    /// Node: a compound constant of some dialect, such as `#f32(1 2)`, `#2((a) (b))` or `#&box`.
    OpaqueForm,
    /// Node, only at top level: what could be read of a form that holds an error.
    Broken,
    Root,
}

impl SyntaxKind {
    /// Blanks, comments and directives.
    pub fn is_trivia(self) -> bool {
        self <= SyntaxKind::DatumComment
    }

    /// A datum, what stands in place of one, or a dot.
    pub fn is_item(self) -> bool {
        self >= SyntaxKind::Dot
    }

    pub fn is_symbol(self) -> bool {
        matches!(self, SyntaxKind::Symbol | SyntaxKind::FoldedSymbol)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    #[inline]
    fn from(raw: rowan::SyntaxKind) -> Self {
        KINDS[usize::from(raw.0)]
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    #[inline]
    fn from(kind: SyntaxKind) -> Self {
        rowan::SyntaxKind(kind as u16)
    }
}

/// The language, as rowan wants it named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scheme {}

impl rowan::Language for Scheme {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}
