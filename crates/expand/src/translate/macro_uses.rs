//! One use of a macro: what it becomes, or why it could not be expanded.

use std::sync::Arc;

use ir::Symbol;

use super::Expander;
use super::names::Access;
use crate::form::{Form, Malformed, Name, Provenance, Shape};
use crate::ids::{MacroId, ModuleId, ScopeId};
use crate::index::{BindingId, ProblemKind};
use crate::scope::Denotation;
use crate::store::{Mode, Purpose, Transformer};
use crate::workshop::Failure;

pub(super) enum Transcription {
    Form(Form),
    /// What the use means on one system. On others it may mean anything.
    OneOfSeveral(Form),
    /// The use that failed, which may be one that the first led to, and its macro.
    Failed(Form, Symbol),
}

/// Why one step gave no form.
enum Setback {
    /// The user is told elsewhere.
    Reported,
    Because(String),
}

impl Expander<'_> {
    /// Whether the macro's name alone is a use of it.
    pub(super) fn takes_identifier(&mut self, id: MacroId) -> bool {
        match self.transformer(id) {
            Transformer::Rules(rules) => rules.takes_identifier(),
            Transformer::Procedural(procedural, _) => !procedural.is_unhygienic,
            Transformer::Unread(_) | Transformer::Failed => true,
        }
    }

    /// Whether assigning the macro's name is a use of it.
    pub(super) fn takes_assignment(&mut self, id: MacroId) -> bool {
        match self.transformer(id) {
            Transformer::Rules(rules) => rules.takes_assignment(),
            _ => true,
        }
    }

    pub(super) fn is_disputed(&self, id: MacroId) -> bool {
        self.macros[id].is_disputed || self.modules[self.context.module].disputed.contains(&id)
    }

    /// Expands the use of a macro, and goes on for as long as that gives another use that a macro
    /// made.
    pub(super) fn transcribe(
        &mut self,
        mut form: Form,
        mut head: (Form, BindingId),
        scope: ScopeId,
    ) -> Transcription {
        // The editor shows the first step of a written use, so that step is copied below.
        let mut unshown = self.is_users(form).then(|| {
            self.notes
                .macro_uses
                .push((self.forms[form].span, head.1, None));
            self.notes.macro_uses.len() - 1
        });
        let mut is_disputed = false;
        // A loop and not a recursion, as a macro may call itself for each item of a long list.
        while let Denotation::Macro(id) = self.denotation(head.1) {
            self.note(head.0, head.1, Access::Reads);
            *self.macro_counts.entry(id).or_default() += 1;
            is_disputed |= self.is_disputed(id) && !self.is_guessing();
            form = match self.transcribe_once(id, form, head.0, scope) {
                Ok(result) => result,
                Err(setback) => {
                    // Reading it as the standard form is only a likelihood, so unknown code goes
                    // beside it.
                    is_disputed = !self.is_guessing();
                    let Some(standard) = self.as_standard_form(id, form, head) else {
                        return self.failed_use(id, form, setback);
                    };
                    standard
                }
            };
            if let (Some(position), Purpose::Editing) = (unshown.take(), self.caller.purpose) {
                self.notes.macro_uses[position].2 = Some(Arc::new(self.forms.transcript(form)));
            }
            // A form that the user wrote gets an allowance of its own.
            if self.forms.is_written(form) {
                break;
            }
            match self.head(form, scope) {
                Some(next) => head = next,
                None => break,
            }
        }
        if is_disputed {
            Transcription::OneOfSeveral(form)
        } else {
            Transcription::Form(form)
        }
    }

    fn failed_use(&mut self, id: MacroId, form: Form, setback: Setback) -> Transcription {
        let name = self.macros[id].name;
        // If the budget ran out, that is the cause, and it has a report of its own.
        if let Setback::Because(reason) = setback
            && self.spend(0)
        {
            self.report_unexpanded(form, name, &reason);
        }
        Transcription::Failed(form, name)
    }

    /// A macro that takes a standard keyword's name, and that we cannot run, most likely implements
    /// it.
    fn as_standard_form(
        &mut self,
        id: MacroId,
        form: Form,
        (keyword, binding): (Form, BindingId),
    ) -> Option<Form> {
        if self.forms.item(form, 0) != Some(keyword)
            || matches!(self.macros[id].transformer, Transformer::Rules(_))
        {
            return None;
        }
        let original = self.shared(|mut store| {
            let first = store.earlier_meaning(binding);
            std::iter::successors(first, |&binding| store.earlier_meaning(binding)).last()
        });
        let row = self.standard_row(original?)?;
        if *row.meaning() != standard::Meaning::Syntax || !self.spend(0) {
            return None;
        }
        // An alias into the prelude means the standard keyword, whatever the name means here.
        let (key, mark) = (self.forms.intern(row.key()), self.forms.new_mark());
        let name = self.rename(key, self.modules[ModuleId::PRELUDE].scope, mark);
        Some(self.with_head(form, name))
    }

    fn transcribe_once(
        &mut self,
        id: MacroId,
        form: Form,
        keyword: Form,
        scope: ScopeId,
    ) -> Result<Form, Setback> {
        if !self.spend(4) || self.modules[self.context.module].stopped.contains(&id) {
            return Err(Setback::Reported);
        }
        let because = |reason: &str| Err(Setback::Because(reason.to_string()));
        let is_sure = self.macros[id].is_sure && !self.is_disputed(id);
        // A use is called wrong only if this is surely the macro that the user's system has.
        let can_report = is_sure && !self.context.lenient && self.context.mode == Mode::Normal;
        match self.transformer(id) {
            Transformer::Rules(rules) => {
                match self.engine().apply_rules(&rules, form, keyword, scope) {
                    Some(Some(result)) => Ok(result),
                    Some(None) => {
                        because("the rule that matches has a template which cannot be filled in")
                    }
                    None if can_report
                        && (self.forms.is_written(form) || self.caller.runs())
                        && self.spend(0) =>
                    {
                        let detail =
                            format!("no rule of `{}` matches this use", self.macros[id].name)
                                .into();
                        self.report_malformed(None, Malformed { form, detail });
                        Err(Setback::Reported)
                    }
                    None => because("none of its rules matches"),
                }
            }
            Transformer::Procedural(procedural, _) => {
                match self.apply_procedural(id, &procedural, form, keyword, scope) {
                    Ok(result) => Ok(result),
                    Err(Failure::Endless) => {
                        self.halt(id);
                        Err(Setback::Reported)
                    }
                    // A use that a template made may be wrong only because we misread some part of
                    // it.
                    Err(Failure::Rejected(violation))
                        if can_report && self.forms.is_written(form) =>
                    {
                        // The macro may blame a form from elsewhere, such as its own definition.
                        // The report stays inside the use.
                        let whole = self.forms[form].span;
                        let blamed = violation
                            .forms
                            .iter()
                            .filter(|&&part| self.forms.is_written(part));
                        let span = blamed
                            .map(|&part| self.forms[part].span)
                            .find(|&part| whole.contains(part));
                        self.report(
                            ProblemKind::Syntax,
                            span.unwrap_or(whole),
                            violation.message,
                        );
                        Err(Setback::Reported)
                    }
                    Err(Failure::Rejected(violation)) => {
                        because(&format!("it says \"{}\"", violation.message))
                    }
                    Err(Failure::Other(reason)) => Err(Setback::Because(reason)),
                }
            }
            Transformer::Failed if is_sure && self.is_defined_nearby(id) => Err(Setback::Reported),
            Transformer::Unread(_) | Transformer::Failed => {
                because("its definition could not be expanded")
            }
        }
    }

    /// Whether a macro's definition is in the file of this use, with any report on it.
    fn is_defined_nearby(&self, id: MacroId) -> bool {
        let definition = self.macros[id]
            .source
            .map(|(form, _)| self.forms[form].span);
        definition
            .is_some_and(|span| self.files.file_of(span) == self.files.file_of(self.context.site))
    }

    /// The list with another identifier for its first item.
    pub(super) fn with_head(&mut self, list: Form, name: Name) -> Form {
        let head = self.computed(Shape::Identifier(name));
        let operands = self.forms.rest(list, 1);
        self.forms.list(
            &[head],
            Some(operands),
            self.context.site,
            Provenance::Computed,
        )
    }

    /// A form that stands nowhere in the text.
    pub(super) fn computed(&mut self, shape: Shape) -> Form {
        self.forms
            .add(shape, self.context.site, Provenance::Computed)
    }

    /// The text of a `syntax-error`.
    pub(super) fn error_text(&self, message: Form, irritants: &[Form]) -> String {
        let mut words = vec![
            self.forms
                .string(message)
                .unwrap_or("syntax error")
                .to_string(),
        ];
        for &irritant in irritants.iter().take(4) {
            let text = self.forms.print(irritant);
            let first_line = text.lines().next().unwrap_or_default();
            words.push(first_line.chars().take(60).collect());
        }
        words.join(" ")
    }
}
