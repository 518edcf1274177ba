//! Writes the comment that silences a report.

use ir::Span;

use super::{Action, ActionKind};
use crate::diagnostics::DIRECTIVE;
use crate::{Analysis, Code, Diagnostic, Edit};

impl Analysis {
    pub(super) fn silence(&self, report: &Diagnostic) -> Option<Action> {
        // Text that cannot be read has no form to silence, and a limit may be about a whole file.
        if matches!(report.code, Code::SyntaxError | Code::AnalysisLimit) {
            return None;
        }
        let (file, code) = (self.file(report.span.file)?, report.code.name());
        let token = file.token_at(report.span.start)?;
        let forms = || token.ancestors().filter(|it| it.kind().is_item());
        let nearest = forms().next()?;
        let line = file.line(report.span.start);
        let opener = forms().find(|it| it.starts_line() && it.parent().is_some());
        let (start, replacement) = match opener.map(|it| it.span().start) {
            Some(start) if file.line(start) == line => {
                let gap = file.line_end().to_owned() + &file.margin(start);
                (start, format!(";; {DIRECTIVE} ignore {code}{gap}"))
            }
            _ if file.has_at_form_from(nearest.span()) => return None,
            // A comment above the line would silence some other form.
            _ => {
                let start = nearest.span().start;
                // Right after a name, `#|` would be a part of that name.
                let is_apart = file.text[..start as usize].ends_with([' ', '(', '[']);
                let gap = if is_apart { "" } else { " " };
                (start, format!("{gap}#| {DIRECTIVE} ignore {code} |# "))
            }
        };
        let span = Span {
            start,
            end: start,
            ..report.span
        };
        let edits = vec![Edit { span, replacement }];
        let title = format!("Silence `{code}` here");
        Some(Action::new(title, ActionKind::Fix, edits))
    }
}
