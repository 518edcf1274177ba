//! Values, procedures and places in words, shared by the features and the diagnostics.

mod contents;
mod documentation;
mod inferred;
mod lookalikes;
mod markup;
mod procedures;
mod style;
mod values;

use ir::{Expr, ExprId, Span};
pub(crate) use markup::one_line;
pub use markup::{Markup, acts_on_display};
pub(crate) use procedures::{Takes, Usage, Word};
pub use style::Style;
pub(crate) use values::{choice, is_vague, kind_words, record_text, symbol_text, with_article};

use crate::{Analysis, SourceFile};

/// The characters of a user's text that are quoted in a sentence.
const EXCERPT_LENGTH: usize = 48;

impl Analysis {
    /// The start of a text, on one line.
    pub(crate) fn excerpt(&self, span: Span) -> String {
        one_line(self.text(span), EXCERPT_LENGTH)
    }

    /// An expression as the user wrote it; or its name, if a macro wrote it.
    pub(crate) fn expr_text(&self, expr: ExprId) -> String {
        match self.program()[expr] {
            Expr::Variable(variable) if !self.is_written(expr) => {
                symbol_text(self.program()[variable].name)
            }
            Expr::Primitive(primitive) if !self.is_written(expr) => primitive.name().to_owned(),
            _ => self.excerpt(self.span_of(expr)),
        }
    }

    pub(crate) fn line_of(&self, span: Span) -> usize {
        self.file(span.file).map_or(0, |file| file.line(span.start))
    }

    /// `main.scm:12`
    pub(crate) fn place(&self, span: Span) -> String {
        format!(
            "{}:{}",
            self.file(span.file)
                .map(SourceFile::name)
                .unwrap_or_default(),
            self.line_of(span)
        )
    }
}

/// `a`, `a or b`, `a, b or c`
pub(crate) fn either(words: &[String]) -> String {
    match words {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} or {last}", most.join(", ")),
    }
}

/// `a | b | c | 4 more`
pub(crate) fn alternatives(words: &[String], most: usize) -> String {
    // `1 more` would take as much room as the word that it hides.
    if words.len() <= most + 1 {
        return words.join(" | ");
    }
    format!(
        "{} | {} more",
        words[..most].join(" | "),
        words.len() - most
    )
}
