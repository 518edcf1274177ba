//! Forms that we can give a meaning, and that the user's system or standard rejects.

use super::{Definitions, Expander};
use crate::form::Form;
use crate::ids::ScopeId;
use crate::index::{BindingId, ProblemKind};
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::Task;

impl Expander<'_> {
    fn complain(&mut self, kind: ProblemKind, form: Form, message: String) {
        if self.forms.is_written(form) && !self.caller.runs() {
            self.report(kind, self.forms[form].span, message);
        }
    }

    /// Whether nothing unseen can have made a variable of a name that is syntax to us.
    pub(super) fn is_surely_syntax(&self, binding: BindingId) -> bool {
        let module = &self.modules[self.context.module];
        let entry = &self.scopes[binding];
        let is_auxiliary = matches!(entry.name.as_str(), "else" | "=>" | "_" | "...");
        // Every system has the keywords of R5RS.
        let is_everywhere = self.standard_row(binding).is_some()
            && !self.is_optional_keyword(binding)
            && !is_auxiliary;
        let may_be_defined = module.binds_unseen_names
            || self.effects.binds_unseen_names
            || module.doubts.names.contains(&entry.name);
        self.is_closed() || (is_everywhere && !may_be_defined)
    }

    /// The clauses after an `else` are never tried.
    pub(super) fn check_else(&mut self, clauses: &[Form], scope: ScopeId) {
        // Where all names are known, its use as a value is reported.
        let (Some((_, earlier)), false) = (clauses.split_last(), self.is_closed()) else {
            return;
        };
        for &clause in earlier {
            if let Some(head) = self.forms.item(clause, 0)
                && self.forms.spelling(head) == "else"
                && self.keyword_of(head, scope) == Some(Keyword::Else)
            {
                let message = "`else` must be the last clause".to_owned();
                self.complain(ProblemKind::Syntax, head, message);
            }
        }
    }

    /// A value of `letrec` is computed before any of its variables has one.
    pub(super) fn check_letrec(&mut self, form: Form, bindings: Form, scope: ScopeId) {
        if self.forms.head_spelling(form) != "letrec" {
            return;
        }
        let part = |position| {
            let bindings = self.forms.children(bindings);
            bindings
                .filter_map(|binding| self.forms.item(binding, position))
                .collect()
        };
        let (variables, mut waiting): (Vec<_>, Vec<_>) = (part(0), part(1));
        let names: Vec<_> = variables
            .iter()
            .filter_map(|&name| self.forms.name(name))
            .collect();
        while let Some(value) = waiting.pop() {
            let is_variable = |form| {
                self.forms
                    .name(form)
                    .is_some_and(|name| names.contains(&name))
            };
            if is_variable(value) {
                let name = self.forms.spelling(value);
                let message =
                    format!("`{name}` has no value yet in a `letrec`; `letrec*` allows this");
                return self.complain(ProblemKind::UnboundVariable, value, message);
            }
            // The operands of a standard procedure are surely evaluated at once.
            let is_shadowed = self.forms.item(value, 0).is_some_and(is_variable);
            let head = self
                .head(value, scope)
                .map(|(_, head)| self.denotation(head));
            if !is_shadowed && matches!(head, Some(Denotation::Standard(_))) {
                waiting.extend(self.forms.children(value).skip(1));
            }
        }
    }

    /// A script is expanded one form at a time. So is a Guile module, but a build may load it before
    /// compiling it, as Guix's does, and the compiler then knows all its macros.
    pub(super) fn check_macro_is_defined(&mut self, head: Form, binding: BindingId) {
        let Some(definition) = self.scopes[binding].top_level else {
            return;
        };
        let module = &self.modules[self.context.module];
        let is_early = definition.module == self.context.module
            && self.context.position.saturating_add(1) < definition.position
            && module.is_presuming()
            && module.extent.is_none()
            && module.name.is_none()
            && !self.has(Ways::FILE_IS_MODULE)
            && !self.context.in_transformer;
        let name = self.forms.spelling(head);
        if is_early && self.is_unprovided(binding) {
            let message = format!(
                "the macro `{name}` is defined further down, so this is taken for a call of a procedure"
            );
            self.complain(ProblemKind::UnboundVariable, head, message);
        }
    }

    /// Whether nothing can have given a name a meaning before its top-level definition.
    fn is_unprovided(&mut self, binding: BindingId) -> bool {
        let (name, module) = (self.scopes[binding].name, self.context.module);
        let plain = self.forms.name_of(name);
        let before = self
            .shared(|mut store| store.imported(plain, module, crate::interface::Search::Thorough));
        self.denotation(before) == Denotation::Unbound
            && !self.modules[module].binds_unseen_names
            && !self.modules[module].doubts.names.contains(&name)
            && !crate::profile::Dialect::some_system_binds(name.as_str())
    }

    /// R6RS wants a procedure's definitions before its expressions.
    pub(super) fn check_order(&mut self, body: &Definitions) {
        if !self.has(Ways::STRICT_BODIES) || !self.is_closed() {
            return;
        }
        let is_expression =
            |task: &Task| matches!(task, &Task::Expression(form) if self.is_plain_call(form));
        let mut later = body
            .items
            .iter()
            .skip_while(|item| !is_expression(&item.task));
        let definition = later.find_map(|item| match item.task {
            Task::Define { form, .. } => Some(form),
            _ => None,
        });
        if let Some(form) = definition {
            let message =
                "in R6RS a body's definitions come before its expressions; Guile allows this";
            self.complain(ProblemKind::Syntax, form, message.to_owned());
        }
    }

    fn is_plain_call(&self, form: Form) -> bool {
        self.forms.is_written(form)
            && standard::Primitive::find(self.forms.head_spelling(form)).is_some()
    }

    /// R6RS has no second definition of a name.
    pub(super) fn check_redefinition(&mut self, identifier: Form, binding: BindingId) {
        let is_same_text = self.scopes[binding].binder == self.forms.text_span(identifier);
        let is_plain = self.plain.is_some();
        if self.has(Ways::STRICT_BODIES) && self.is_closed() && !is_plain && !is_same_text {
            let name = self.forms.spelling(identifier);
            let message = format!("`{name}` is defined twice, which R6RS forbids; Guile allows it");
            self.complain(ProblemKind::Syntax, identifier, message);
        }
    }
}
