//! `define` and `define-values`, and what it means to define a name that has a meaning already.

use std::sync::Arc;

use ir::{Cause, Expr, ExprId, VarId};

use crate::body::{Body, Task};
use crate::emit::{Exprs, Variables};
use crate::expander::{Expander, Parsed, malformed};
use crate::form::{Form, Items};
use crate::keyword::Keyword;
use crate::scope::{Denotation, ScopeId};
use crate::special::Procedure;
use crate::{BindingId, BindingKind};

#[derive(Clone)]
pub(crate) enum Value {
    Expression(Option<Form>),
    Procedure(Arc<Procedure>),
    /// The definition could not be read.
    Broken,
}

impl Expander<'_> {
    /// Binds a name that a definition introduces.
    pub(crate) fn bind_defined(
        &mut self,
        name: Form,
        form: Form,
        scope: ScopeId,
        meaning: (BindingKind, Denotation),
    ) -> BindingId {
        let home = self.scopes[scope].home;
        let is_top_level = self.scopes.is_top_level(home);
        let earlier = self
            .binding_of(name, home)
            .filter(|_| is_top_level && !self.is_introduced(name, home));
        let binding = self.bind(name, form, home, meaning);
        match earlier.map(|earlier| (earlier, self.denotation(earlier))) {
            None | Some((_, Denotation::Unknown | Denotation::Unbound | Denotation::Native)) => {}
            Some((earlier, _)) => {
                let position = self.modules.next_position() + 1;
                self.scopes.entries[binding].replaces = Some((earlier, position));
            }
        }
        binding
    }

    /// Whether a macro introduced the name, and nothing in this scope binds it yet.
    fn is_introduced(&self, identifier: Form, scope: ScopeId) -> bool {
        let name = self.forms.name(identifier);
        name.is_some_and(|name| {
            self.forms.alias(name).is_some() && self.scopes.get(scope, name).is_none()
        })
    }

    /// The variable for a definition: a new one, unless this scope has defined the name before.
    pub(crate) fn define_variable(
        &mut self,
        identifier: Form,
        form: Form,
        scope: ScopeId,
        body: &mut Body,
    ) -> VarId {
        let (home, name) = (
            self.scopes[scope].home,
            self.forms
                .name(identifier)
                .expect("an identifier is defined"),
        );
        if let Some(binding) = self.scopes.get(home, name)
            && let Denotation::Variable(variable) = self.denotation(binding)
        {
            self.note(identifier, binding, true);
            return variable;
        }
        let variable = self
            .awaited_variable(name, home)
            .unwrap_or_else(|| self.new_variable(identifier));
        let binding = self.bind_defined(
            identifier,
            form,
            scope,
            (
                BindingKind::Variable(variable),
                Denotation::Variable(variable),
            ),
        );
        body.variables.push(variable);
        if !body.is_top_level {
            self.scopes.entries[binding].level = Some(self.context.level);
        } else if self.scopes.is_top_level(home) {
            self.note_top_level_variable(name, binding, variable);
        }
        variable
    }

    /// The identifier in `(keyword name ...)` or `(keyword (name ...) ...)`.
    pub(crate) fn defined_name(&self, form: Form) -> Option<Form> {
        Some(self.forms.first_leaf(self.forms.item(form, 1)?))
            .filter(|&name| self.forms.name(name).is_some())
    }

    pub(crate) fn definition_parts(&mut self, form: Form) -> Parsed<(Form, Value)> {
        let (Some(name), Some(items)) = (self.defined_name(form), self.forms.items(form)) else {
            return malformed(form, "");
        };
        let (mut target, body) = (items[1], &items[2..]);
        if target == name {
            if body.len() > 1 {
                self.object(form, "a variable is defined by one expression")?;
            }
            return Ok((name, Value::Expression(body.last().copied())));
        }
        let mut curried = Vec::new();
        while target != name {
            let formals = self.formals(target, 1)?;
            self.distinct(formals.required.iter().chain(&formals.rest).copied())?;
            curried.push(formals);
            target = self.forms.item(target, 0).unwrap_or(name);
        }
        self.needs_body(form, body)?;
        curried.reverse();
        let formals = curried.remove(0);
        let procedure = Procedure {
            form,
            name: Some(name),
            formals,
            curried,
            body: Items::from_slice(body),
        };
        Ok((name, Value::Procedure(Arc::new(procedure))))
    }

    fn makes_transformer(&self, value: Form) -> bool {
        let result = |&form: &Form| {
            self.forms
                .children(form)
                .next_back()
                .filter(|_| self.forms.head_spelling(form).starts_with("let"))
        };
        std::iter::successors(Some(value), result)
            .any(|form| self.forms.head_spelling(form) == "make-syntax-transformer")
    }

    pub(crate) fn define(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
        body: &mut Body,
    ) -> Parsed<()> {
        let (name, value) = self.definition_parts(form)?;
        if let Value::Expression(Some(value)) = value
            && self.makes_transformer(value)
        {
            // This is how Guile defines a macro in expanded code, its own standard ones included.
            if self.binding_of(name, scope).is_none_or(|binding| {
                !matches!(
                    self.denotation(binding),
                    Denotation::Keyword(_) | Denotation::Macro(_)
                )
            }) {
                self.bind_defined(
                    name,
                    form,
                    scope,
                    (BindingKind::Macro, Denotation::Unexpandable),
                );
            }
            self.defer(Task::Expression(value), scope, body);
            return Ok(());
        }
        let variable = self.define_variable(name, form, scope, body);
        match keyword {
            Keyword::DefinePublic => self.export_definition(name, scope),
            // It keeps whatever value an earlier loading of the file left.
            Keyword::DefineOnce
                if body.is_top_level
                    && !matches!(value, Value::Procedure(_))
                    && !self.caller.runs =>
            {
                self.program.expose(variable);
            }
            _ => {}
        }
        self.defer(
            Task::Define {
                form,
                variable,
                value,
            },
            scope,
            body,
        );
        Ok(())
    }

    /// A form that could not be read or understood. If it is a definition, it still binds its name.
    pub(crate) fn scan_broken(
        &mut self,
        form: Form,
        head: Option<BindingId>,
        scope: ScopeId,
        body: &mut Body,
    ) {
        self.note_failure();
        let mut task = Task::Unknown {
            form,
            cause: Cause::Broken,
            defines: Vec::new(),
        };
        match (
            head.map(|head| self.denotation(head)),
            self.defined_name(form),
        ) {
            (
                Some(Denotation::Keyword(
                    Keyword::Define | Keyword::DefineOnce | Keyword::DefinePublic,
                )),
                Some(name),
            ) => {
                let variable = self.define_variable(name, form, scope, body);
                task = Task::Define {
                    form,
                    variable,
                    value: Value::Broken,
                };
            }
            (
                Some(Denotation::Keyword(
                    Keyword::DefineSyntax | Keyword::DefineSyntaxRule | Keyword::DefineMacro,
                )),
                Some(name),
            ) => {
                self.bind_defined(
                    name,
                    form,
                    scope,
                    (BindingKind::Macro, Denotation::Unexpandable),
                );
            }
            (Some(Denotation::Keyword(keyword)), _) if !keyword.may_define() => {}
            (None | Some(Denotation::Variable(_) | Denotation::Standard(_)), _) => {}
            _ => self.modules[self.context.module].is_open = true,
        }
        self.excuse_names(form);
        self.defer(task, scope, body);
    }

    pub(crate) fn value(&mut self, form: Form, value: &Value, scope: ScopeId) -> ExprId {
        match value {
            Value::Expression(value) => self.value_or_nothing(*value, scope),
            Value::Procedure(procedure) => self.procedure(procedure, scope),
            Value::Broken => self.unknown_with(&[form], scope, Cause::Broken, &[], |this| {
                this.note_name(this.forms.item(form, 0)?, scope);
                let (_, value) = this.definition_parts(form).ok()?;
                Some(this.value(form, &value, scope))
            }),
        }
    }

    pub(crate) fn definition(
        &mut self,
        form: Form,
        variable: VarId,
        value: &Value,
        scope: ScopeId,
    ) -> ExprId {
        let value = self.value(form, value, scope);
        self.name_after(variable, value);
        self.program
            .add(Expr::Define { variable, value }, self.origin(form))
    }

    pub(crate) fn define_values(
        &mut self,
        form: Form,
        list: Form,
        value: Form,
        scope: ScopeId,
        body: &mut Body,
    ) -> Parsed<()> {
        let formals = self.plain_formals(list)?;
        let names = formals.required.iter().chain(&formals.rest);
        let variables: Variables = names
            .map(|&name| self.define_variable(name, form, scope, body))
            .collect();
        self.defer(
            Task::DefineValues {
                variables,
                rest: formals.rest.is_some(),
                value,
            },
            scope,
            body,
        );
        Ok(())
    }

    pub(crate) fn values_definition(
        &mut self,
        variables: &[VarId],
        rest: bool,
        value: Form,
        scope: ScopeId,
    ) -> ExprId {
        let (producer, received) = (
            self.expression(value, scope),
            self.temporaries("value", variables.len()),
        );
        let values = self.values_of(&received);
        let steps: Exprs = variables
            .iter()
            .zip(values)
            .map(|(&variable, value)| self.initialise(variable, value))
            .collect();
        let steps = self.in_order(&steps);
        self.with_values(producer, &received, rest, steps)
    }
}
