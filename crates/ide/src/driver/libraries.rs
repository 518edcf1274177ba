//! Definition and hover on the name of a library, and on the path of a file.

use std::sync::Arc;

use expand::{LibraryName, Ways};
use ir::Span;
use syntax::{SyntaxKind, decode};

use super::{Destination, Failure, Jump, Outcome, Place, View};
use crate::form::Form;
use crate::slot::Slot;
use crate::wording::symbol_text;
use crate::workspace::{Document, Origin};
use crate::{Hover, SourceFile, Style};

/// The names that a hover lists.
const MAX_NAMES: usize = 12;

/// What a piece of text names.
pub(super) struct Named {
    span: Span,
    /// The file, and where its library is declared. A built-in library may have one too.
    source: Option<Place>,
    library: Option<(LibraryName, Origin)>,
}

impl View<'_> {
    /// `None` unless the offset is on a library or a file that can be found.
    pub(super) fn named_at(
        &self,
        outcome: &Outcome,
        offset: u32,
    ) -> Result<Option<Named>, Failure> {
        let (analysis, finder) = (outcome.analysis()?, self.live_job()?.finder());
        let from = &outcome.document;
        let file = |form: &Form| {
            let slot = Slot::of(form).filter(|slot| !slot.is_quoted())?;
            let path = decode::string(form.token_text());
            let document = finder.path(&path, slot.inclusion()?, from).ok()?;
            Some(Named {
                span: form.span(),
                source: Some(start_of(document)),
                library: None,
            })
        };
        let library = |form: &Form| {
            let own = analysis.expansion.dialect;
            let (form, name, dialect) = match form.named_library() {
                Some((form, notation)) => {
                    (form.clone(), form.library_name()?, notation.dialect(own))
                }
                None if own.has(Ways::FILE_IS_MODULE) => (form.clone(), form.collection()?, own),
                None => return None,
            };
            let source = finder.library(&name, from, dialect).ok();
            let origin = finder.origin(&name, from, dialect)?;
            Some(Named {
                span: form.span(),
                source: source.map(|document| declaration(document, &name)),
                library: Some((name, origin)),
            })
        };
        let form = analysis
            .file(outcome.file())
            .and_then(|it| it.form_at(offset));
        Ok(form.and_then(|form| match form.kind() {
            SyntaxKind::String => file(&form),
            _ => library(&form),
        }))
    }
}

fn start_of(document: Arc<Document>) -> Place {
    Place {
        document,
        start: 0,
        end: 0,
    }
}

/// Where the file spells the name after a keyword such as `define-library`; or else its start.
fn declaration(document: Arc<Document>, name: &LibraryName) -> Place {
    let (text, spelled) = (&document.text, name.to_string());
    // The text is searched, since a module may be too long to read between two keystrokes.
    let mut starts = memchr::memmem::find_iter(text.as_bytes(), spelled.trim_end_matches(')'));
    let start = starts.find(|&start| {
        let before = text[..start].trim_end();
        let keywords = ["(define-library", "(library", "(define-module", "(module"];
        let is_whole = text[start + spelled.len() - 1..].starts_with([')', ' ']);
        is_whole && keywords.iter().any(|keyword| before.ends_with(keyword))
    });
    match start.zip(start.and_then(|start| text[start..].find(')'))) {
        Some((start, length)) => Place {
            start: start as u32,
            end: (start + length + 1) as u32,
            document,
        },
        None => start_of(document),
    }
}

impl Named {
    pub fn jump(self, from: &Arc<Document>) -> Option<Jump> {
        let selection = self.source?;
        Some(Jump {
            origin: Place::new(from, self.span),
            destinations: vec![Destination {
                form: selection.clone(),
                selection,
            }],
        })
    }

    pub fn hover(self, style: Style) -> Hover {
        let (markup, span) = (style.markup, self.span);
        let place = self.source.as_ref();
        let place = place.map(|it| style.place(&it.document, it.start));
        let Some((name, origin)) = self.library else {
            let text = format!("file {}", place.unwrap_or_default());
            return Hover { span, text };
        };
        let subject = markup.code(&name.to_string());
        let mut paragraphs = vec![match place {
            Some(place) => format!("{subject}: library at {place}"),
            None => format!("{subject}: built-in library"),
        }];
        let exports = origin.exports(&name);
        let listed = exports.iter().take(MAX_NAMES).map(|&it| symbol_text(it));
        let listed = markup.code(&listed.collect::<Vec<_>>().join(" "));
        match exports.len() {
            0 => {}
            1..=MAX_NAMES => paragraphs.push(format!("exports {listed}")),
            count => paragraphs.push(format!("exports {listed} and {} more", count - MAX_NAMES)),
        }
        let documentation = self.source.and_then(documentation);
        paragraphs.extend(documentation.map(|text| markup.block(&text)));
        let text = paragraphs.join(markup.gap());
        Hover { span, text }
    }
}

/// The comment directly above the form that has the library's name at this place.
fn documentation(
    Place {
        document, start, ..
    }: Place,
) -> Option<String> {
    if document.is_large() || start == 0 {
        return None;
    }
    let file = SourceFile::alone(&document);
    file.documentation(file.form_at(start)?.parent()?.span())
}
