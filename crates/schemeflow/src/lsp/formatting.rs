//! The requests to indent a document, a range or a new line, and to move brackets.

use ide::driver::{Failure, Need, View};
use ide::workspace::Document;
use indent::{Edit, Indenter, Move};
use ir::{FileId, Span};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::ls_types::{Range, TextDocumentPositionParams, TextEdit, Uri};

use super::editor::Editor;
use super::server::Server;
use crate::files::style::style_of;

#[derive(Deserialize)]
pub(super) struct RestructureParams {
    #[serde(flatten)]
    at: TextDocumentPositionParams,
    #[serde(rename = "move", with = "MoveName")]
    how: Move,
}

#[derive(Deserialize)]
#[serde(remote = "Move", rename_all = "lowercase")]
enum MoveName {
    Slurp,
    Barf,
    Raise,
}

impl Server {
    pub(super) async fn indent(
        &self,
        uri: &Uri,
        edits: impl FnOnce(&Editor, &Document, &Indenter) -> Vec<Edit> + Send + 'static,
    ) -> Result<Option<Vec<TextEdit>>> {
        // Nothing is analysed, but Enter must be as urgent as any keystroke.
        self.ask(uri, Need::Position, |editor, view| {
            let document = view.document()?;
            let edits = editor.with_indenter(view, |indenter| edits(editor, document, indenter))?;
            let convert = |edit| editor.text_edit(document, edit);
            Ok(Some(edits.into_iter().map(convert).collect()))
        })
        .await
    }

    pub(super) async fn restructure(&self, params: RestructureParams) -> Result<Option<Value>> {
        self.near(params.at, move |editor, view, offset| {
            let document = view.document()?;
            let done = editor.with_indenter(view, |indenter| {
                indenter.restructure(offset as usize, params.how)
            })?;
            Ok(done.map(|done| {
                let edited = document.edited(done.edit.range.clone(), &done.edit.text);
                let cursor = editor.byte_range(&edited, done.cursor..done.cursor).start;
                json!({ "edits": [editor.text_edit(document, done.edit)], "cursor": cursor })
            }))
        })
        .await
    }
}

impl Editor {
    /// The client's own options are not used, so that every editor and `fmt` agree.
    pub(super) fn with_indenter<T>(
        &self,
        view: &View,
        work: impl FnOnce(&Indenter) -> T,
    ) -> std::result::Result<T, Failure> {
        let document = view.document()?;
        if document.is_too_large() {
            return Err(Failure::TooLarge);
        }
        let mut complaints = Vec::new();
        let style = style_of(&document.path, &mut complaints);
        self.show(complaints);
        let (parse, imported) = (document.parse(), view.imported_rules()?);
        Ok(work(&Indenter::new(
            &document.text,
            &parse,
            style,
            imported,
        )))
    }

    pub(super) fn text_edit(&self, document: &Document, edit: Edit) -> TextEdit {
        TextEdit::new(self.byte_range(document, edit.range), edit.text)
    }

    fn byte_range(&self, document: &Document, bytes: std::ops::Range<usize>) -> Range {
        let (start, end) = (bytes.start as u32, bytes.end as u32);
        self.range(
            document,
            Span {
                file: FileId(0),
                start,
                end,
            },
        )
    }
}
