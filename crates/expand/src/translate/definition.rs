//! `define` and `define-values`, and what it means to define a name that has a meaning already.

use std::sync::Arc;

use ir::{Cause, Expr, ExprId};

use super::emit::{Arity, Exprs};
use super::names::Access;
use super::{Definitions, Expander};
use crate::form::{Alias, Form, Items, Name, Parsed, malformed};
use crate::ids::{GlobalId, ModuleId, ScopeId, Var};
use crate::index::BindingId;
use crate::keyword::Keyword;
use crate::scope::{Denotation, Sort, TopLevelDefinition};
use crate::store::{Procedure, Task, Value};

impl Expander<'_> {
    /// Binds a name that a definition introduces.
    pub(super) fn bind_defined(
        &mut self,
        identifier: Form,
        form: Form,
        scope: ScopeId,
        meaning: (Sort, Denotation),
    ) -> BindingId {
        let home = self.home_of(scope);
        if !self.scopes.is_top_level(home) {
            return self.bind(identifier, form, home, meaning);
        }
        let name = self
            .forms
            .name(identifier)
            .expect("an identifier is defined");
        let replaces = self.scopes.get(home, name);
        let binding = self.bind(identifier, form, home, meaning);
        // A name that a macro introduced had no meaning here before.
        if replaces.is_some() || self.forms.alias(name).is_none() {
            let module = self.scopes[home].module;
            let position = self.modules[module].next_position() + 1;
            self.scopes[binding].top_level = Some(TopLevelDefinition {
                module,
                position,
                replaces,
            });
        }
        binding
    }

    /// The scope that a definition in `scope` goes to. Once a module is scanned, its top level is
    /// fixed.
    pub(super) fn home_of(&mut self, scope: ScopeId) -> ScopeId {
        let home = self.scopes[scope].home;
        if self.is_scanning() || !self.scopes.is_top_level(home) {
            return home;
        }
        if let Some(plain) = &mut self.plain {
            plain.has_overstepped = true;
        }
        // The name goes to a scope that nothing else sees, so no item depends on whether this one
        // was expanded before it.
        self.scopes.child(home, self.context.site)
    }

    /// The variable for a definition: a new one, unless this scope has defined the name before.
    pub(super) fn define_variable(
        &mut self,
        identifier: Form,
        form: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Var {
        let home = self.scopes[scope].home;
        let name = self
            .forms
            .name(identifier)
            .expect("an identifier is defined");
        // The name of a plain definition was bound from the outline, before its text was read.
        let known = match self.plain {
            Some(plain) if plain.name == name => Some(plain.binding),
            _ => self.scopes.get(home, name),
        };
        // A second definition of a variable acts as an assignment.
        if let Some(binding) = known
            && let Denotation::Variable(variable) = self.denotation(binding)
        {
            self.check_redefinition(identifier, binding);
            self.note(identifier, binding, Access::Writes);
            return variable;
        }
        let variable = if self.is_scanning() {
            Var::Global(self.new_global(identifier, name, home))
        } else {
            Var::Local(self.new_variable(identifier))
        };
        let binding = self.bind_defined(
            identifier,
            form,
            scope,
            (Sort::Variable, Denotation::Variable(variable)),
        );
        self.declare_in(body, variable);
        if let Var::Global(global) = variable {
            self.modules[global].binding = Some(binding);
            if self.forms.alias(name).is_some() && self.scopes.is_top_level(home) {
                let may_meet = self.is_from_users_template(name);
                let module = &mut self.modules[self.context.module];
                module.introduced.insert(self.forms.symbol(name), binding);
                if may_meet {
                    module.introduced_variables.push(global);
                }
            }
        }
        variable
    }

    /// Every system keeps apart the names that `generate-temporaries` gives, and those that its own
    /// macros make.
    fn is_from_users_template(&self, name: Name) -> bool {
        let is_users = |alias: Alias| self.scopes[alias.scope].module != ModuleId::PRELUDE;
        self.forms.symbol(name).as_str() != "temporary"
            && self.forms.alias(name).is_some_and(is_users)
    }

    fn new_global(&mut self, identifier: Form, name: Name, home: ScopeId) -> GlobalId {
        let module = self.context.module;
        let symbol = self.forms.symbol(name);
        let binder = self.indexed_span(identifier);
        // Code that has run may already use a variable for this name.
        let is_plain = self.scopes.is_top_level(home) && self.forms.alias(name).is_none();
        let awaited = if is_plain {
            self.modules[module].awaited.remove(&symbol)
        } else {
            None
        };
        awaited.unwrap_or_else(|| self.modules.add_global(module, symbol, binder))
    }

    /// A variable among the definitions that has no name in the text.
    pub(super) fn hidden_variable(&mut self, name: &str, body: &mut Definitions) -> Var {
        let variable = if self.is_scanning() {
            let name = self.symbol(name);
            Var::Global(self.modules.add_global(self.context.module, name, None))
        } else {
            Var::Local(self.temporary(name))
        };
        self.declare_in(body, variable);
        variable
    }

    fn declare_in(&mut self, body: &mut Definitions, variable: Var) {
        body.variables.push(variable);
        self.modules[self.context.module]
            .variables
            .extend(variable.global());
    }

    /// The identifier in `(keyword name ...)` or `(keyword (name ...) ...)`.
    pub(super) fn defined_name(&self, form: Form) -> Option<Form> {
        let name = self.forms.first_leaf(self.forms.item(form, 1)?);
        self.forms.name(name).map(|_| name)
    }

    pub(super) fn definition_parts(&mut self, form: Form) -> Parsed<(Form, Value)> {
        let (Some(name), Some(items)) = (self.defined_name(form), self.forms.items(form)) else {
            return malformed(form, "");
        };
        // `(define name value)`, or `(define name)`, which some systems allow.
        let (mut target, body) = (items[1], &items[2..]);
        if target == name {
            if body.len() > 1 {
                self.object(form, "a variable is defined by one expression")?;
            }
            return Ok((name, Value::Expression(body.last().copied())));
        }
        // In `(define ((f a) b) ...)` the outermost list has the parameters of the innermost
        // procedure, so they are gathered in reverse.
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
        // The call may be the last form of any number of `let`s.
        let result = |&form: &Form| {
            if self.forms.head_spelling(form).starts_with("let") {
                self.forms.children(form).next_back()
            } else {
                None
            }
        };
        std::iter::successors(Some(value), result)
            .any(|form| self.forms.head_spelling(form) == "make-syntax-transformer")
    }

    pub(super) fn define(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
        body: &mut Definitions,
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
                self.bind_defined(name, form, scope, (Sort::Macro, Denotation::Unexpandable));
            }
            self.defer(Task::Expression(value), scope, body);
            return Ok(());
        }
        let variable = self.define_variable(name, form, scope, body);
        match keyword {
            Keyword::DefinePublic => self.export_definition(name, scope),
            // It keeps whatever value an earlier loading of the file left.
            Keyword::DefineOnce
                if self.is_scanning()
                    && !matches!(value, Value::Procedure(_))
                    && !self.caller.runs() =>
            {
                self.effects.exposed.extend(variable.global());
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
    pub(super) fn scan_broken(
        &mut self,
        form: Form,
        head: Option<BindingId>,
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        self.note_failure();
        let mut task = Task::Unknown {
            form,
            cause: Cause::Broken,
            defines: Vec::new(),
        };
        let meaning = head.map(|head| self.denotation(head));
        match (meaning, self.defined_name(form)) {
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
                self.bind_defined(name, form, scope, (Sort::Macro, Denotation::Unexpandable));
            }
            // A broken expression binds nothing. Any other form may have bound any name.
            (Some(Denotation::Keyword(keyword)), _) if !keyword.may_define() => {}
            (None | Some(Denotation::Variable(_) | Denotation::Standard(_)), _) => {}
            _ => self.allow_unseen_names(),
        }
        self.excuse_names(form);
        self.defer(task, scope, body);
    }

    pub(super) fn value(&mut self, form: Form, value: &Value, scope: ScopeId) -> ExprId {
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

    pub(super) fn definition(
        &mut self,
        form: Form,
        variable: Var,
        value: &Value,
        scope: ScopeId,
    ) -> ExprId {
        let variable = self.local(variable);
        let value = self.value(form, value, scope);
        self.name_after(variable, value);
        self.program
            .add(Expr::Define { variable, value }, self.origin(form))
    }

    pub(super) fn define_values(
        &mut self,
        form: Form,
        list: Form,
        value: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        let formals = self.plain_formals(list)?;
        let names = formals.required.iter().chain(&formals.rest);
        let variables = names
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

    pub(super) fn values_definition(
        &mut self,
        variables: &[Var],
        arity: Arity,
        value: Form,
        scope: ScopeId,
    ) -> ExprId {
        // `(call-with-values (lambda () value) (lambda (t ...) (define name t) ...))`
        let producer = self.expression(value, scope);
        let received = self.temporaries("value", variables.len());
        let values = self.values_of(&received);
        let steps: Exprs = variables
            .iter()
            .zip(values)
            .map(|(&variable, value)| self.initialise(variable, value))
            .collect();
        let steps = self.in_order(&steps);
        self.with_values(producer, &received, arity, steps)
    }
}
