//! Code whose meaning is not known, and what it can reach.

use std::sync::Arc;

use ir::{Cause, Expr, ExprId, Origin, Symbol, Unknown};
use rustc_hash::FxHashSet;
use standard::{Control, Meaning, Primitive};

use super::Expander;
use super::emit::Exprs;
use crate::form::{Form, Malformed, Shape};
use crate::ids::{MacroId, ScopeId, Var};
use crate::index::BindingId;
use crate::profile::Ways;
use crate::scope::{Denotation, Sort};
use crate::store::{Context, Mentions, Mode};

impl Expander<'_> {
    /// Adds what the identifiers in `form` refer to, as if nothing inside it bound any of them.
    fn gather_mentions(&mut self, form: Form, scope: ScopeId, mentions: &mut Mentions) {
        let (mut waiting, mut labelled) = (vec![form], FxHashSet::default());
        let outer = self.context;
        self.context.deferred = true;
        while let Some(form) = waiting.pop() {
            for part in self.forms.descendants(form) {
                // `descendants` stops at a label, so its target is walked here, once, as it may be
                // cyclic.
                if let Shape::Label(target) = self.forms[part].shape
                    && labelled.insert(target)
                {
                    waiting.push(target);
                }
                let Some(binding) = self.binding_of(part, scope) else {
                    continue;
                };
                match self.denotation(binding) {
                    Denotation::Variable(variable) if self.can_reach(binding) => {
                        mentions.variables.push(variable);
                        // Whoever has a record type can construct one, or define a subtype.
                        mentions.variables.extend(self.protocol_of(variable));
                    }
                    _ if self.captures_environment(part, binding) => {
                        self.mention_locals(scope, mentions)
                    }
                    Denotation::Macro(id) => mentions.macros.push(id),
                    Denotation::Standard(row) if is_reflective(row) => {
                        mentions.reflective = Some(row)
                    }
                    _ => {}
                }
            }
        }
        self.context = outer;
    }

    /// The hidden variable that leads to the protocol, if the variable names a record type with one.
    fn protocol_of(&self, variable: Var) -> Option<Var> {
        match variable {
            Var::Global(global) => self.modules[global].record.as_ref()?.maker,
            Var::Local(variable) => self.records.get(&variable)?.maker,
        }
    }

    fn captures_environment(&self, name: Form, binding: BindingId) -> bool {
        let is_users = matches!(
            self.denotation(binding),
            Denotation::Variable(_) | Denotation::Macro(_)
        );
        !is_users && self.forms.spelling(name) == "the-environment"
    }

    /// Allows for code that is evaluated in this scope, and so reaches any variable by its name.
    fn mention_locals(&self, scope: ScopeId, mentions: &mut Mentions) {
        for binding in self.scopes.locals_around(scope) {
            match self.denotation(binding) {
                Denotation::Variable(variable) if self.can_reach(binding) => {
                    mentions.variables.push(variable)
                }
                Denotation::Macro(id) => mentions.macros.push(id),
                _ => {}
            }
        }
        mentions.reflective = Primitive::find("eval");
    }

    /// What the text of a macro's transformer refers to.
    fn macro_mentions(&mut self, id: MacroId) -> Arc<Mentions> {
        if let Some(mentions) = &self.macros[id].mentions {
            return mentions.clone();
        }
        let mut mentions = Mentions::default();
        let Some((source, scope)) = self.macros[id].source else {
            return Arc::new(mentions);
        };
        if !self.macros[id].is_lasting {
            self.gather_mentions(source, scope, &mut mentions);
            return Arc::new(mentions);
        }
        // It is kept for every later use, so nothing of this use's place may go into it.
        let context = Context::new(self.scopes[scope].module);
        self.aside(context, |mut this| {
            this.gather_mentions(source, scope, &mut mentions)
        });
        mentions.tidy();
        self.macros[id].mentions.insert(Arc::new(mentions)).clone()
    }

    /// Says that no arm in the text of a form may be greyed out.
    fn obscure(&mut self, form: Form) {
        let (mut waiting, mut seen) = (vec![form], FxHashSet::default());
        while let Some(form) = waiting.pop() {
            // A written form covers all that is in it. One that a macro made is searched for the
            // written forms that it holds.
            if self.forms.is_written(form) {
                self.notes.unknown_text.push(self.forms[form].span);
            } else if seen.insert(form) {
                waiting.extend(self.forms.children(form));
            }
        }
    }

    /// Adds what the mentioned macros mention in turn.
    pub(super) fn close_mentions(&mut self, mentions: &mut Mentions) {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        // The list grows as it is read, and macros may mention each other in a circle.
        while let Some(&id) = mentions.macros.get(next) {
            next += 1;
            if seen.insert(id) {
                let inner = self.macro_mentions(id);
                mentions.variables.extend(&inner.variables);
                mentions.macros.extend(&inner.macros);
                mentions.reflective = mentions.reflective.or(inner.reflective);
            }
        }
        mentions.tidy();
    }

    /// Unknown code that is made of `forms`, with a guess at its meaning.
    pub(super) fn unknown_with(
        &mut self,
        forms: &[Form],
        scope: ScopeId,
        cause: Cause,
        defines: &[Var],
        guess: impl FnOnce(&mut Self) -> Option<ExprId>,
    ) -> ExprId {
        let mut mentions = Mentions {
            variables: defines.to_vec(),
            ..Mentions::default()
        };
        let guess = match self.context.mode {
            // The unknown code around this guess already covers all of its text.
            Mode::Guess => return guess(self).unwrap_or_else(|| self.unspecified()),
            Mode::ForMacros => None,
            Mode::Normal => {
                for &form in forms {
                    self.gather_mentions(form, scope, &mut mentions);
                    self.obscure(form);
                }
                self.close_mentions(&mut mentions);
                self.in_context(
                    Context {
                        mode: Mode::Guess,
                        arm: None,
                        ..self.context
                    },
                    guess,
                )
            }
        };
        // A library's procedure is taken not to be assigned, unless linking finds that the library
        // is the user's own. What only escapes is mentioned through a copy.
        let is_fixed = |variable: &Var| {
            let here = variable
                .global()
                .and_then(|global| self.variables.get(&global));
            if here.is_some_and(|&here| self.program[here].assigned) {
                return false;
            }
            let global = variable.global().map(|global| &self.modules[global]);
            let is_library_procedure = global.is_some_and(|global| {
                global.is_procedure && self.modules[global.module].name.is_some()
            });
            is_library_procedure && !defines.contains(variable)
        };
        let (fixed, others): (Vec<_>, Vec<_>) = mentions.variables.into_iter().partition(is_fixed);
        let fixed: Vec<_> = fixed
            .into_iter()
            .map(|variable| self.local(variable))
            .collect();
        let mut variables: Vec<_> = others
            .into_iter()
            .map(|variable| self.local(variable))
            .collect();
        let mut values = self.values_of(&fixed);
        // Outside a procedure, one of them may have no value yet: this form may be its definition.
        // Unknown code need not read it then, so that must not stop the program.
        if !self.context.deferred {
            for value in &mut values {
                let has_value = self.call_standard("%perhaps?", &[]);
                let none = self.unspecified();
                *value = self.branch(has_value, *value, none);
            }
        }
        values.extend(
            mentions
                .reflective
                .map(|row| self.standard_reference(row, self.generated())),
        );
        let copies = self.temporaries("mentioned", values.len());
        variables.extend(&copies);
        let origin = if let &[form] = forms {
            self.origin(form)
        } else {
            self.generated()
        };
        let unknown = self.program.unknown(
            Unknown {
                cause,
                mentions: variables.into(),
                guess,
            },
            origin,
        );
        if let Expr::Unknown(id) = self.program[unknown] {
            self.effects
                .perhaps_assigned
                .extend(fixed.into_iter().map(|variable| (id, variable)));
        }
        self.bind_values(&copies, &values, unknown)
    }

    /// A form whose head is not known, or that is broken.
    pub(super) fn unknown_form(&mut self, form: Form, scope: ScopeId, cause: Cause) -> ExprId {
        self.unknown_definition(form, scope, cause, &[])
    }

    pub(super) fn unknown_definition(
        &mut self,
        form: Form,
        scope: ScopeId,
        cause: Cause,
        defines: &[Var],
    ) -> ExprId {
        let was_guessing = self.is_guessing();
        if !was_guessing {
            self.notes.unresolved.extend(self.top_span());
        }
        let is_keyword = self
            .forms
            .item(form, 0)
            .is_some_and(|head| self.keyword_of(head, scope).is_some());
        self.unknown_with(&[form], scope, cause, defines, |this| {
            // The guess may fail and come back here with the same form. It is then read as a call,
            // which ends the recursion.
            let may_be_understood = !was_guessing && (is_keyword || cause == Cause::Broken);
            if may_be_understood {
                Some(this.dispatch(form, scope))
            } else {
                this.read_as_call(form, scope)
            }
        })
    }

    /// A form that is known to be syntax, and could not be expanded.
    pub(super) fn failed_form(&mut self, form: Form, scope: ScopeId, cause: Cause) -> ExprId {
        self.note_failure();
        self.unknown_form(form, scope, cause)
    }

    pub(super) fn stopped_form(&mut self, form: Form, scope: ScopeId, defines: &[Var]) -> ExprId {
        self.note_failure();
        self.allow_unseen_names();
        let cause = self
            .forms
            .item(form, 0)
            .and_then(|head| self.forms.identifier(head))
            .map_or(Cause::Broken, Cause::Form);
        self.unknown_with(&[form], scope, cause, defines, |_| None)
    }

    fn read_as_call(&mut self, form: Form, scope: ScopeId) -> Option<ExprId> {
        let parts: Vec<_> = self.forms.children(form).collect();
        let (&head, operands) = parts.split_first()?;
        let mut exprs = Exprs::from_slice(&[self.expression(head, scope)]);
        // As in `(test-group "name" (define x 1) ...)`, where the operands are likely a body.
        if self.has_definition(operands, scope) {
            exprs.push(self.body(operands, scope));
        } else {
            exprs.extend(self.expressions(operands, scope));
        }
        Some(self.program.call(&exprs, self.origin(form)))
    }

    pub(super) fn unknown_value(&mut self, name: Symbol, origin: Origin) -> ExprId {
        self.program.unknown(
            Unknown {
                cause: Cause::Variable(name),
                mentions: Box::default(),
                guess: None,
            },
            origin,
        )
    }

    /// Gives values to unknown code.
    pub(super) fn hand_over(&mut self, receiver: Symbol, values: &[ExprId]) -> ExprId {
        let receiver = self.unknown_value(receiver, self.generated());
        self.call(receiver, values)
    }

    /// Whether the code is for our own machine, where one meaning has to do.
    pub(super) fn is_to_run(&self) -> bool {
        self.context.in_transformer || self.context.mode == Mode::ForMacros || self.caller.runs()
    }

    /// `known`, or what other systems have in its place.
    pub(super) fn or_unknown(&mut self, known: ExprId, others: &[Form], scope: ScopeId) -> ExprId {
        if self.is_to_run() {
            return known;
        }
        let system = self.symbol("cond-expand");
        // No analysis can decide a test on an unknown value, so both branches stay live.
        let test = self.unknown_value(system, self.generated());
        let other = self.alternatives(others, &[], scope);
        self.branch(test, known, other)
    }

    pub(super) fn alternatives(
        &mut self,
        forms: &[Form],
        defines: &[Var],
        scope: ScopeId,
    ) -> ExprId {
        if self.is_to_run() {
            return self.unspecified();
        }
        let cause = Cause::Form(self.symbol("cond-expand"));
        self.unknown_with(forms, scope, cause, defines, |this| {
            Some(this.body(forms, scope))
        })
    }

    /// Reports an error, and leaves unknown code in place of the form.
    pub(super) fn reject(&mut self, form: Form, scope: ScopeId, message: String) -> ExprId {
        self.report_malformed(
            None,
            Malformed {
                form,
                detail: message.into(),
            },
        );
        // A lone name, such as a keyword used as a value, does not count as a failure to expand.
        if self.forms.name(form).is_some() {
            return self.unknown_with(&[form], scope, Cause::Broken, &[], |_| None);
        }
        self.failed_form(form, scope, Cause::Broken)
    }

    /// Allows for what a form that cannot be expanded may define. One whose name says that it is a
    /// definition is taken to bind its first operand, which can so hide a standard name.
    pub(super) fn expect_definitions(&mut self, form: Form, head: BindingId, scope: ScopeId) {
        let is_macro = !matches!(
            self.denotation(head),
            Denotation::Unknown | Denotation::Unbound
        );
        let spelling = self.forms.head_spelling(form);
        let defines = syntax::is_definition_head(spelling);
        if is_macro && !self.is_guessing() {
            self.allow_unseen_names();
        }
        // Racket's languages for textbooks import by this.
        if spelling == "#%require" && !self.is_guessing() {
            self.allow_unseen_names();
        }
        // It may bring in text that we cannot see.
        if spelling.starts_with("include") && !self.is_guessing() {
            self.allow_unseen_names();
            self.allow_unseen_text();
        }
        if is_macro || defines {
            self.excuse_names(form);
        }
        if defines && self.is_scanning() {
            self.expect_exported_definitions(form, scope);
        }
        if defines && self.has(Ways::FILE_IS_MODULE) {
            self.expect_shadowing(form, scope);
        }
        let (Some(name), true) = (self.defined_name(form), defines) else {
            return;
        };
        // A variable or macro that the user's own text defines keeps its meaning.
        let known = self
            .binding_of(name, scope)
            .map(|binding| self.denotation(binding));
        if matches!(
            known,
            Some(
                Denotation::Standard(_)
                    | Denotation::Unbound
                    | Denotation::Unknown
                    | Denotation::Native
            )
        ) {
            self.bind_defined(name, form, scope, (Sort::Unknown, Denotation::Unknown));
        }
    }

    /// A Racket module may define any name of its language, and the language has thousands.
    fn expect_shadowing(&mut self, form: Form, scope: ScopeId) {
        let operands: Vec<_> = self.forms.children(form).skip(2).collect();
        for operand in operands {
            let known = self
                .binding_of(operand, scope)
                .map(|binding| self.denotation(binding));
            if matches!(known, Some(Denotation::Standard(_))) {
                self.bind_defined(operand, form, scope, (Sort::Unknown, Denotation::Unknown));
            }
        }
    }

    /// A module that exports an operand of such a definition most likely gets it from there, and is
    /// not passing on an import of the same name.
    fn expect_exported_definitions(&mut self, form: Form, scope: ScopeId) {
        let operands: Vec<_> = self.forms.children(form).skip(2).collect();
        for operand in operands {
            let Some(name) = self.forms.name(operand) else {
                continue;
            };
            let exports = &self.modules[self.context.module].exports_by_name;
            let is_exported = exports.contains_key(&self.forms.symbol(name));
            if is_exported && self.scopes.lookup(self.forms, name, scope).is_err() {
                self.bind_defined(operand, form, scope, (Sort::Unknown, Denotation::Unknown));
            }
        }
    }
}

/// Whether a standard procedure can reach variables by name.
pub(crate) fn is_reflective(row: Primitive) -> bool {
    matches!(
        row.meaning(),
        Meaning::Reflective | Meaning::Control(Control::Eval)
    )
}
