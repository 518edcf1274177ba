//! Takes away the imports that are reported as unused.

use super::{Action, ActionKind};
use crate::form::Form;
use crate::{Analysis, Code, Diagnostic};

impl Analysis {
    /// For one report, and for all of its kind in the file.
    pub(super) fn remove_unused_imports(
        &self,
        one: &Diagnostic,
        all: &[Diagnostic],
    ) -> Vec<Action> {
        let (Some(file), Some(import)) = (self.file(one.span.file), self.unused_import(one)) else {
            return Vec::new();
        };
        let (title, edits) = ("Remove the unused import", file.without_imports(&[import]));
        let mut actions = vec![Action::new(title, ActionKind::PreferredFix, edits)];
        let every: Vec<_> = all.iter().filter_map(|it| self.unused_import(it)).collect();
        if every.len() > 1 {
            let (title, edits) = ("Remove all unused imports", file.without_imports(&every));
            actions.push(Action::new(title, ActionKind::Fix, edits));
        }
        actions
    }

    fn unused_import(&self, report: &Diagnostic) -> Option<Form> {
        let mut imports = self.index().usage.as_ref()?.imports.iter();
        if report.code != Code::Unused || !imports.any(|it| it.span.contains(report.span)) {
            return None;
        }
        self.form(report.span)
    }
}
