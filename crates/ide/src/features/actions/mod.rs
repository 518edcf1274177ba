//! Code actions. Each keeps what the program does, or is not offered.

mod dead_branch;
mod effects;
mod extract_procedure;
mod extract_variable;
mod inline_variable;
mod order;
mod plain;
mod silence;
mod unused_imports;
mod variables;

use ir::Span;

use crate::{Analysis, Code, Diagnostic, Edit, Fix, SourceFile};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub title: String,
    pub kind: ActionKind,
    /// In one file. They do not overlap.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionKind {
    /// The one way to mend a report, which an editor may apply unasked.
    PreferredFix,
    Fix,
    Extract,
    Inline,
}

/// Indents all lines of a piece of code but the first.
pub type Indent<'a> = &'a dyn Fn(&str) -> String;

impl Action {
    fn new(title: impl Into<String>, kind: ActionKind, edits: Vec<Edit>) -> Action {
        Action {
            title: title.into(),
            kind,
            edits,
        }
    }
}

impl Analysis {
    /// What can be done about one of the reports on a file.
    pub fn fixes(&self, report: &Diagnostic, all: &[Diagnostic], indent: Indent) -> Vec<Action> {
        let kind = match report.fixes.len() {
            1 => ActionKind::PreferredFix,
            _ => ActionKind::Fix,
        };
        let action = |fix: &Fix| {
            let edit = Edit {
                span: fix.span,
                replacement: fix.replacement.clone(),
            };
            Action::new(&fix.title, kind, vec![edit])
        };
        let mut actions: Vec<_> = report.fixes.iter().map(action).collect();
        match report.code {
            Code::DeadBranch => {
                let removal = self.remove_dead_branch(report.span, indent);
                actions.extend(removal.filter(|it| !self.moves_at_form(it)));
            }
            Code::Unused => actions.extend(self.remove_unused_imports(report, all)),
            _ => {}
        }
        actions.extend(self.silence(report));
        actions
    }

    /// What can be done with the selected code, or with the name at a cursor.
    pub fn refactorings(&self, selection: Span, indent: Indent) -> Vec<Action> {
        let Some(file) = self.file(selection.file) else {
            return Vec::new();
        };
        let selected = file.selected(selection);
        let mut actions = Vec::new();
        if let Some(code) = selected.as_ref().and_then(|it| self.plain_expression(it)) {
            actions.extend(self.extract_variable(&code, indent));
            actions.extend(self.extract_procedure(&code, indent));
        }
        let name = if selection.start == selection.end {
            file.form_at(selection.start)
        } else {
            selected
        };
        if let Some(name) = name {
            actions.extend(self.inline_variable(&name, indent));
        }
        actions.retain(|it| !self.moves_at_form(it));
        actions
    }

    fn moves_at_form(&self, action: &Action) -> bool {
        action.edits.iter().any(|edit| {
            self.file(edit.span.file)
                .is_some_and(|file| file.has_at_form_from(edit.span))
        })
    }
}

impl SourceFile {
    /// Whether one of Racket's `@` forms is in a span, or after it on its last line. The blanks and
    /// columns of such a form are part of its value, so it must not be moved.
    fn has_at_form_from(&self, span: Span) -> bool {
        let after = &self.text[span.end as usize..];
        let end = span.end + after.find(['\n', '\r']).unwrap_or(after.len()) as u32;
        let is_at_form = |offset| {
            self.token_at(offset)
                .is_some_and(|token| syntax::is_at_form(token.kind(), token.token_text()))
        };
        let mut marks = self.text[span.start as usize..end as usize].match_indices('@');
        is_at_form(span.start) || marks.any(|(at, _)| is_at_form(span.start + at as u32))
    }

    /// The form that is all of a selection, but for blanks at its ends.
    fn selected(&self, selection: Span) -> Option<crate::form::Form> {
        let text = self
            .text
            .get(selection.start as usize..selection.end as usize)?;
        let start = selection.end - text.trim_start().len() as u32;
        let span = Span {
            start,
            end: start + text.trim().len() as u32,
            ..selection
        };
        let form = self.covering(span)?;
        (form.span() == span && form.kind().is_item()).then_some(form)
    }

    /// The text of a span, after edits that lie inside it.
    fn edited(&self, span: Span, mut edits: Vec<Edit>) -> String {
        let mut text = self.text[span.start as usize..span.end as usize].to_owned();
        edits.sort_by_key(|edit| edit.span);
        for edit in edits.iter().rev() {
            let range =
                (edit.span.start - span.start) as usize..(edit.span.end - span.start) as usize;
            text.replace_range(range, &edit.replacement);
        }
        text
    }

    /// Blanks as wide as what stands before the offset on its line.
    fn margin(&self, offset: u32) -> String {
        let line = self.text[..offset as usize].rsplit(['\n', '\r']).next();
        let blank = |it| if it == '\t' { '\t' } else { ' ' };
        line.unwrap_or_default().chars().map(blank).collect()
    }

    /// The code, indented to start at the offset.
    fn laid_out(&self, offset: u32, code: &str, indent: Indent) -> String {
        if !code.contains(['\n', '\r']) {
            return code.to_owned();
        }
        let indented = indent(&(self.margin(offset) + code));
        indented.trim_start_matches([' ', '\t']).to_owned()
    }

    /// Puts code in place of a form, and keeps it apart from a neighbour that touched a bracket.
    fn replacement(&self, span: Span, code: &str) -> Edit {
        let is_atom = |it: char| !it.is_whitespace() && !"()[]".contains(it);
        let before = &self.text[..span.start as usize];
        let after = &self.text[span.end as usize..];
        let follows_prefix = self
            .token_before(span.start)
            .is_some_and(|it| it.kind() == syntax::SyntaxKind::Prefix);
        let mut replacement = code.to_owned();
        // After a comma, `@x` would splice.
        if before.ends_with(is_atom)
            && code.starts_with(is_atom)
            && (!follows_prefix || code.starts_with('@'))
        {
            replacement.insert(0, ' ');
        }
        // The code may end in a character such as `#\(`.
        if after.starts_with(is_atom) {
            replacement.push(' ');
        }
        Edit { span, replacement }
    }

    fn rewrite(&self, span: Span, code: &str, indent: Indent) -> Edit {
        self.replacement(span, &self.laid_out(span.start, code, indent))
    }
}
