//! How a hover is marked up, with links to the places that it names.

use std::path::Path;

use super::Markup;
use crate::workspace::Document;

#[derive(Clone, Copy)]
pub struct Style<'a> {
    pub markup: Markup,
    /// The URI by which the editor opens a file.
    pub address: &'a dyn Fn(&Path) -> Option<String>,
}

impl From<Markup> for Style<'_> {
    /// With no links.
    fn from(markup: Markup) -> Self {
        Style {
            markup,
            address: &|_| None,
        }
    }
}

impl Style<'_> {
    /// `main.scm:12`, as a link where there can be one.
    pub(crate) fn place(self, document: &Document, offset: u32) -> String {
        let line = document.lines().line(offset) + 1;
        let label = self.markup.code(&format!("{}:{line}", document.name()));
        match (self.markup, (self.address)(&document.path)) {
            // A link of another scheme could run a command.
            (Markup::Markdown, Some(uri)) if uri.starts_with("file:") => {
                format!("[{label}]({}#L{line})", destination(&uri))
            }
            _ => label,
        }
    }
}

/// The URI with nothing in it that could end a link, or start its fragment.
fn destination(uri: &str) -> String {
    let encode = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"-._/:%".contains(&byte) {
            char::from(byte).to_string()
        } else {
            format!("%{byte:02X}")
        }
    };
    uri.bytes().map(encode).collect()
}
