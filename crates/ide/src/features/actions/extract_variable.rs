//! Gives an expression a name, in a `let` around the code that starts by evaluating it.

use super::order::MAX_PASSED;
use super::plain::Plain;
use super::{Action, ActionKind, Indent};
use crate::Analysis;

impl Analysis {
    pub(super) fn extract_variable(&self, code: &Plain, indent: Indent) -> Option<Action> {
        let file = self.file(code.form.span().file)?;
        if code.form.kind().is_symbol() {
            return None;
        }
        let first = self.led_by(code, code.expr);
        let host = std::iter::successors(first, |it| self.led_by(it, code.expr))
            .take(MAX_PASSED)
            .last()?;
        let (span, scope) = (host.form.span(), self.scope_at(host.form.span()));
        if !scope.has_standard("let") || self.has_unknown_form(host.expr) {
            return None;
        }
        let taken = self.names_in(&host);
        let name = scope.fresh_name("value", |name| {
            taken
                .iter()
                .any(|it| it.as_str().eq_ignore_ascii_case(name))
        })?;
        let value = self.text(code.form.span());
        let body = file.edited(span, vec![file.replacement(code.form.span(), &name)]);
        let text = format!("(let (({name} {value})){}{body})", file.line_end());
        let edits = vec![file.rewrite(span, &text, indent)];
        Some(Action::new(
            "Extract a variable",
            ActionKind::Extract,
            edits,
        ))
    }
}
