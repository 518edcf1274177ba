//! The request for code actions.

use ide::driver::{Actions, Need, View};
use ide::{Action, ActionKind};
use tower_lsp::jsonrpc::Result;
use tower_lsp::ls_types::{CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse};

use super::editor::Editor;
use super::server::Server;
use crate::escape;
use crate::files::style::style_of;

impl Server {
    pub(super) async fn actions(
        &self,
        params: CodeActionParams,
    ) -> Result<Option<CodeActionResponse>> {
        let (context, range) = (params.context, params.range);
        // Only a client that shows a report here need wait for all of a large file.
        let need = if context.diagnostics.is_empty() {
            Need::Position
        } else {
            Need::File
        };
        self.ask(&params.text_document.uri, need, move |editor, view| {
            let is_wanted = |kind| {
                let only = context.only.as_deref();
                only.is_none_or(|only| only.iter().any(|it| includes(it, &lsp_kind(kind))))
            };
            let (start, end) = editor.offsets(view.document()?, range);
            let indent = |code: &str| indented(view, code).unwrap_or(code.to_owned());
            let mut found = Vec::new();
            if is_wanted(ActionKind::Fix) {
                found.extend(view.fixes(start, end, &indent)?);
            }
            if is_wanted(ActionKind::Extract) || is_wanted(ActionKind::Inline) {
                found.push(view.refactorings(start, end, &indent)?);
            }
            let mut actions = Vec::new();
            for group in &found {
                let wanted = group.actions.iter().filter(|it| is_wanted(it.kind));
                actions.extend(wanted.filter_map(|it| editor.code_action(group, it)));
            }
            Ok(Some(actions.into_iter().map(Into::into).collect()))
        })
        .await
    }
}

fn lsp_kind(kind: ActionKind) -> CodeActionKind {
    match kind {
        ActionKind::PreferredFix | ActionKind::Fix => CodeActionKind::QUICKFIX,
        ActionKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        ActionKind::Inline => CodeActionKind::REFACTOR_INLINE,
    }
}

/// `refactor` includes `refactor.extract`, and the empty kind includes all.
fn includes(wide: &CodeActionKind, narrow: &CodeActionKind) -> bool {
    let rest = narrow.as_str().strip_prefix(wide.as_str());
    wide.as_str().is_empty() || rest.is_some_and(|it| it.is_empty() || it.starts_with('.'))
}

/// A piece of code in the style of the view's document. Its first line stays where it is.
fn indented(view: &View, code: &str) -> Option<String> {
    let document = view.document().ok()?;
    // Formatting complains of a faulty style, and a move of the cursor should not.
    let mut style = style_of(&document.path, &mut Vec::new());
    style.read_local_variables(&document.text);
    let mut rules = view.imported_rules().ok()?;
    rules.insert(0, document.macro_rules());
    Some(indent::piece(code, style, rules))
}

impl Editor {
    fn code_action(&self, group: &Actions, action: &Action) -> Option<CodeAction> {
        let (outcome, edits) = (&group.outcome, action.edits.iter());
        let edits = edits.map(|it| Some((outcome.place(it.span)?, it.replacement.clone())));
        let report = group.report.as_ref();
        Some(CodeAction {
            title: escape::line(&action.title),
            kind: Some(lsp_kind(action.kind)),
            diagnostics: report.map(|it| vec![self.diagnostic(outcome, it)]),
            edit: Some(self.workspace_edit(edits.collect::<Option<_>>()?)),
            is_preferred: Some(action.kind == ActionKind::PreferredFix),
            ..Default::default()
        })
    }
}
