//! Code whose meaning is not known: what it can reach, and what must not be reported because of it.

use ir::{Cause, ExprId, Origin, Span, Symbol, Unknown, VarId};
use rustc_hash::FxHashSet;
use standard::{Control, Meaning, Primitive};

use crate::emit::Exprs;
use crate::expander::{Context, Expander, Malformed, Mode};
use crate::form::{Form, Shape};
use crate::macros::MacroId;
use crate::modules::ModuleId;
use crate::scope::{Denotation, ScopeId};
use crate::{BindingId, BindingKind, Coverage, Problem, ProblemKind};

#[derive(Clone, Default)]
pub(crate) struct Doubts {
    /// The uses of names that nothing binds.
    unbound: Vec<(Span, Symbol, ModuleId)>,
    /// The names that unknown code may define.
    excused: FxHashSet<(Symbol, ModuleId)>,
    /// The root's top-level forms; those in which something could not be expanded; and those that hold
    /// a form with an unknown head.
    counted: FxHashSet<Form>,
    failed: FxHashSet<Form>,
    unresolved: FxHashSet<Form>,
}

/// What some text refers to.
#[derive(Clone, Default)]
pub(crate) struct Mentions {
    pub variables: Vec<VarId>,
    pub macros: Vec<MacroId>,
    /// A procedure such as `eval`, through which it can reach any top-level variable.
    reflective: Option<Primitive>,
}

impl Expander<'_> {
    /// Adds what the identifiers in `form` refer to, as if nothing inside it bound any of them.
    pub(crate) fn gather_mentions(&mut self, form: Form, scope: ScopeId, mentions: &mut Mentions) {
        let context = Context {
            deferred: true,
            ..self.context
        };
        self.in_context(context, |this| {
            for part in this.forms.descendants(form) {
                if let Shape::Label(target) = this.forms[part].shape
                    && !std::mem::replace(&mut this.forms.nodes[target].in_unknown, true)
                {
                    crate::form::deeper(|| this.gather_mentions(target, scope, mentions));
                }
                let Some(binding) = this.binding_of(part, scope) else {
                    continue;
                };
                match this.denotation(binding) {
                    Denotation::Variable(variable) if this.can_reach(binding) => {
                        mentions.variables.push(variable)
                    }
                    Denotation::Macro(id) => mentions.macros.push(id),
                    Denotation::Standard(row) if is_reflective(row) => {
                        mentions.reflective = Some(row)
                    }
                    _ => {}
                }
            }
        });
    }

    /// Adds what the mentioned macros mention in turn.
    pub(crate) fn close_mentions(&mut self, mentions: &mut Mentions) {
        let (mut seen, mut next) = (FxHashSet::default(), 0);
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
    pub(crate) fn unknown_with(
        &mut self,
        forms: &[Form],
        scope: ScopeId,
        cause: Cause,
        defines: &[VarId],
        guess: impl FnOnce(&mut Self) -> Option<ExprId>,
    ) -> ExprId {
        let mut mentions = Mentions {
            variables: defines.to_vec(),
            ..Mentions::default()
        };
        let guess = match self.context.mode {
            Mode::Guess => return guess(self).unwrap_or_else(|| self.unspecified()),
            Mode::Rehearsal => None,
            Mode::Normal => {
                for &form in forms {
                    self.gather_mentions(form, scope, &mut mentions);
                    for part in self.forms.descendants(form) {
                        self.forms.nodes[part].in_unknown = true;
                    }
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
        // What only escapes, and cannot be assigned, is mentioned through a copy.
        let is_fixed = |variable: &VarId| {
            self.modules.procedures.contains(variable)
                && !self.program[*variable].assigned
                && !defines.contains(variable)
        };
        let (fixed, mut variables): (Vec<_>, Vec<_>) =
            mentions.variables.into_iter().partition(is_fixed);
        let mut values = self.values_of(&fixed);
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
        self.bind_values(&copies, &values, unknown)
    }

    /// A form whose head is not known, or that is broken.
    pub(crate) fn unknown_form(&mut self, form: Form, scope: ScopeId, cause: Cause) -> ExprId {
        self.unknown_definition(form, scope, cause, &[])
    }

    pub(crate) fn unknown_definition(
        &mut self,
        form: Form,
        scope: ScopeId,
        cause: Cause,
        defines: &[VarId],
    ) -> ExprId {
        let was_guessing = self.is_guessing();
        if !was_guessing {
            self.doubts.unresolved.extend(self.context.top);
        }
        let is_keyword = self
            .forms
            .item(form, 0)
            .is_some_and(|head| self.keyword_of(head, scope).is_some());
        self.unknown_with(&[form], scope, cause, defines, |this| {
            let may_be_understood = !was_guessing && (is_keyword || cause == Cause::Broken);
            if may_be_understood {
                Some(this.dispatch(form, scope))
            } else {
                this.read_as_call(form, scope)
            }
        })
    }

    /// A form that is known to be syntax, and could not be expanded.
    pub(crate) fn failed_form(&mut self, form: Form, scope: ScopeId, cause: Cause) -> ExprId {
        self.note_failure();
        self.unknown_form(form, scope, cause)
    }

    pub(crate) fn stopped_form(&mut self, form: Form, scope: ScopeId, defines: &[VarId]) -> ExprId {
        self.note_failure();
        self.modules[self.context.module].is_open = true;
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
        if self.has_definition(operands, scope) {
            exprs.push(self.body(operands, scope));
        } else {
            exprs.extend(self.expressions(operands, scope));
        }
        Some(self.program.call(&exprs, self.origin(form)))
    }

    pub(crate) fn unknown_value(&mut self, name: Symbol, origin: Origin) -> ExprId {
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
    pub(crate) fn hand_over(&mut self, receiver: Symbol, values: &[ExprId]) -> ExprId {
        let receiver = self.unknown_value(receiver, self.generated());
        self.call(receiver, values)
    }

    /// Whether the code is for our own machine, where one meaning has to do.
    fn is_to_run(&self) -> bool {
        self.context.level > 0 || self.context.mode == Mode::Rehearsal || self.caller.runs
    }

    /// `known`, or what other systems have in its place.
    pub(crate) fn or_unknown(&mut self, known: ExprId, others: &[Form], scope: ScopeId) -> ExprId {
        if self.is_to_run() {
            return known;
        }
        let system = self.symbol("cond-expand");
        let (test, other) = (
            self.unknown_value(system, self.generated()),
            self.alternatives(others, &[], scope),
        );
        self.branch(test, known, other)
    }

    pub(crate) fn alternatives(
        &mut self,
        forms: &[Form],
        defines: &[VarId],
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
    pub(crate) fn reject(&mut self, form: Form, scope: ScopeId, message: String) -> ExprId {
        self.report_malformed(
            None,
            Malformed {
                form,
                detail: message.into(),
            },
        );
        if self.forms.name(form).is_some() {
            return self.unknown_with(&[form], scope, Cause::Broken, &[], |_| None);
        }
        self.failed_form(form, scope, Cause::Broken)
    }

    pub(crate) fn report_malformed(&mut self, head: Option<BindingId>, error: Malformed) {
        let module = &self.modules[self.context.module];
        // A keyword that a default environment only may have can mean anything on the user's system.
        let is_presumed =
            module.is_presuming() && head.is_some_and(|head| self.is_optional_keyword(head));
        // A template may be at fault only because some part of it is not what we take it for.
        let is_deliberate = self.forms.head_spelling(error.form) == "syntax-error"
            && self.forms.text_span(error.form).is_some();
        let is_sure = if self.forms.is_written(error.form) {
            !is_presumed
        } else {
            is_deliberate || self.caller.runs
        };
        if !is_sure {
            return;
        }
        let row = head.and_then(|head| match self.index.bindings[head].kind {
            BindingKind::Standard(row) => Some(row),
            _ => None,
        });
        let message = match row {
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

    /// Allows for what a form that cannot be expanded may define. One whose name says that it is a
    /// definition is taken to bind its first operand, which can so hide a standard name.
    pub(crate) fn expect_definitions(&mut self, form: Form, head: BindingId, scope: ScopeId) {
        let is_macro = !matches!(
            self.denotation(head),
            Denotation::Unknown | Denotation::Unbound
        );
        let spelling = self.forms.head_spelling(form);
        let defines = spelling.contains("define") && !spelling.ends_with('?')
            || (spelling.starts_with("def")
                && !spelling.starts_with("default")
                && !spelling.ends_with('?'));
        if is_macro && !self.is_guessing() {
            self.modules[self.context.module].is_open = true;
        }
        // It may bring in text that we cannot see.
        if spelling.starts_with("include") && !self.is_guessing() {
            let module = &mut self.modules[self.context.module];
            (module.is_open, module.is_porous) = (true, true);
        }
        if is_macro || defines {
            self.excuse_names(form);
        }
        let Some(name) = self.defined_name(form).filter(|_| defines) else {
            return;
        };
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
            self.bind_defined(
                name,
                form,
                scope,
                (BindingKind::Unknown, Denotation::Unknown),
            );
        }
    }

    pub(crate) fn excuse_names(&mut self, form: Form) {
        let names = self
            .forms
            .descendants(form)
            .into_iter()
            .skip(2)
            .filter_map(|part| self.forms.identifier(part));
        self.doubts
            .excused
            .extend(names.map(|name| (name, self.context.module)));
    }

    pub(crate) fn note_unbound(&mut self, identifier: Form, binding: BindingId) {
        let is_reported = self.context.mode == Mode::Normal && !self.context.lenient;
        if is_reported
            && self.denotation(binding) == Denotation::Unbound
            && self.forms.is_written(identifier)
        {
            self.doubts.unbound.push((
                self.forms[identifier].span,
                self.index.bindings[binding].name,
                self.context.module,
            ));
        }
    }

    pub(crate) fn report_unbound(&mut self) {
        for (span, name, module) in std::mem::take(&mut self.doubts.unbound) {
            if self.is_closed(module) && !self.doubts.excused.contains(&(name, module)) {
                let message = format!("`{name}` is not defined or imported");
                self.problems.push(Problem {
                    span,
                    kind: ProblemKind::UnboundVariable,
                    message,
                });
            }
        }
    }

    pub(crate) fn note_failure(&mut self) {
        if self.context.mode == Mode::Normal {
            self.doubts.failed.extend(self.context.top);
        }
    }

    pub(crate) fn count_top_level_form(&mut self) {
        if self.modules.is_in_root(self.context.module) {
            self.doubts.counted.extend(self.context.top);
        }
    }

    pub(crate) fn coverage(&self) -> Coverage {
        let Doubts {
            counted,
            failed,
            unresolved,
            ..
        } = &self.doubts;
        let expanded = || counted.iter().filter(|form| !failed.contains(form));
        Coverage {
            forms: counted.len(),
            expanded: expanded().count(),
            resolved: expanded().filter(|form| !unresolved.contains(form)).count(),
        }
    }
}

impl Mentions {
    pub fn tidy(&mut self) {
        self.variables.sort_unstable();
        self.variables.dedup();
        self.macros.sort_unstable();
        self.macros.dedup();
    }
}

pub(crate) fn is_reflective(row: Primitive) -> bool {
    matches!(
        row.meaning(),
        Meaning::Reflective | Meaning::Control(Control::Eval)
    )
}
