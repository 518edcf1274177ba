//! What the user is told, and what keeps a report from being made.

use ir::{FileId, Span, Symbol};

use super::Expander;
use crate::body::Topic;
use crate::form::{Form, Malformed};
use crate::index::{BindingId, Problem, ProblemKind};
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::Mode;

impl Expander<'_> {
    pub(super) fn report(&mut self, kind: ProblemKind, span: Span, message: String) {
        self.report_on(
            None,
            Problem {
                span,
                kind,
                message,
            },
        );
    }

    pub(super) fn report_on(&mut self, topic: Option<Topic>, problem: Problem) {
        // A limit is a fault of ours and not of the text, so it is told on any system.
        let is_excused = self.context.lenient && problem.kind != ProblemKind::Limit;
        if self.context.mode == Mode::Normal && !is_excused && problem.span.file != FileId::STANDARD
        {
            self.notes.problems.push((problem, topic));
        }
    }

    pub(super) fn report_limit(&mut self, span: Span, topic: Topic, message: String) {
        if matches!(topic, Topic::Macro(_)) && self.has(Ways::EXPECTS_UNKNOWN_FORMS) {
            return;
        }
        self.report_on(
            Some(topic),
            Problem {
                span,
                kind: ProblemKind::Limit,
                message,
            },
        );
    }

    /// Says that a use of a macro is unknown code, and why.
    pub(super) fn report_unexpanded(&mut self, form: Form, name: Symbol, reason: &str) {
        let whole = self.blame(form);
        let head = self
            .forms
            .item(form, 0)
            .map_or(whole, |head| self.blame(head));
        // The keyword alone is marked, unless a macro took it from elsewhere in the text.
        let span = if whole.contains(head) { head } else { whole };
        let message = format!(
            "the macro `{name}` could not be expanded, so this use is unknown code: {reason}"
        );
        self.report_limit(span, Topic::Macro(name), message);
    }

    pub(super) fn report_malformed(&mut self, head: Option<BindingId>, error: Malformed) {
        // A keyword that a default environment only may have can mean anything on the user's
        // system.
        let is_presumed = self.modules[self.context.module].is_presuming()
            && head.is_some_and(|head| self.is_optional_keyword(head));
        // A template may be at fault only because some part of it is not what we take it for.
        let is_deliberate = self.forms.head_spelling(error.form) == "syntax-error"
            && self.forms.text_span(error.form).is_some();
        let is_sure = if self.forms.is_written(error.form) {
            !is_presumed
        } else {
            is_deliberate || self.caller.runs()
        };
        if !is_sure {
            return;
        }
        let message = match head.and_then(|head| self.standard_row(head)) {
            Some(row) if error.detail.is_empty() => {
                format!("malformed `{}`: expected `{}`", row.name(), row.usage())
            }
            Some(row) if row.name() != "syntax-error" => {
                format!("malformed `{}`: {}", row.name(), error.detail)
            }
            _ => error.detail.into_owned(),
        };
        self.report(ProblemKind::Syntax, self.blame(error.form), message);
    }

    /// Whether every name that is bound in the module is known, as far as its scan and this item
    /// show.
    pub(super) fn is_closed(&self) -> bool {
        let module = &self.modules[self.context.module];
        !module.binds_unseen_names && !self.effects.binds_unseen_names && !module.is_presuming()
    }

    pub(super) fn has_unseen_text(&self) -> bool {
        self.modules[self.context.module].has_unseen_text || self.effects.has_unseen_text
    }

    /// Says that something which we cannot see may bind names in the module.
    pub(super) fn allow_unseen_names(&mut self) {
        self.effects.binds_unseen_names = true;
        if self.is_scanning() {
            self.modules[self.context.module].binds_unseen_names = true;
        }
    }

    /// Says that the module has text which we cannot see.
    pub(super) fn allow_unseen_text(&mut self) {
        self.effects.has_unseen_text = true;
        if self.is_scanning() {
            self.modules[self.context.module].has_unseen_text = true;
        }
    }

    /// Native code defines names in the module, and cannot see those that the module defines.
    pub(super) fn allow_native_code(&mut self) {
        self.allow_unseen_names();
        if self.is_scanning() {
            let module = &mut self.modules[self.context.module];
            module.has_native_code = true;
            module.forget_lookups();
        }
    }

    /// Keeps the names in a form from being reported as unbound, since it may define them.
    pub(super) fn excuse_names(&mut self, form: Form) {
        // The first two are the form itself and its head, which it does not define.
        let parts = self.forms.descendants(form).into_iter().skip(2);
        self.notes
            .excused
            .extend(parts.filter_map(|part| self.forms.identifier(part)));
    }

    pub(super) fn note_unbound(&mut self, identifier: Form, binding: BindingId) {
        let is_reported = self.context.mode == Mode::Normal && !self.context.lenient;
        if is_reported
            && self.denotation(binding) == Denotation::Unbound
            && self.forms.is_written(identifier)
        {
            self.notes
                .unbound
                .push((self.forms[identifier].span, self.scopes[binding].name));
        }
    }

    pub(super) fn top_span(&self) -> Option<Span> {
        self.context.top.map(|top| self.forms[top].span)
    }

    pub(super) fn note_failure(&mut self) {
        if self.context.mode == Mode::Normal {
            self.notes.failed.extend(self.top_span());
        }
    }

    pub(super) fn count_top_level_form(&mut self) {
        // One form may leave several items, and they come one after another.
        if self.notes.counted.last().copied() != self.top_span() {
            self.notes.counted.extend(self.top_span());
        }
    }
}
