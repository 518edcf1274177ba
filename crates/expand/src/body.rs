//! Bodies and top levels, in two passes: the first finds the definitions and the second expands the rest.

use ir::{Cause, ExprId, VarId};

use crate::definition::Value;
use crate::emit::{Exprs, Variables};
use crate::expander::{Context, Expander, Parsed, malformed};
use crate::form::{Form, deeper};
use crate::keyword::Keyword;
use crate::macros::{MacroId, Transcription};
use crate::outline::RESOLVING_INCLUDE;
use crate::scope::{Denotation, ScopeId};
use crate::special::{Goops, Record};
use crate::{BindingId, Dialect, Inclusion};

#[derive(Default)]
pub(crate) struct Body {
    pub is_top_level: bool,
    pub items: Vec<Item>,
    pub variables: Vec<VarId>,
    /// The innermost written form around the one being scanned.
    pub written: Option<Form>,
}

/// Work left for the second pass.
#[derive(Clone)]
pub(crate) struct Item {
    pub task: Task,
    pub scope: ScopeId,
    pub context: Context,
    written: Option<Form>,
}

#[derive(Clone)]
pub(crate) enum Task {
    Expression(Form),
    Define {
        form: Form,
        variable: VarId,
        value: Value,
    },
    DefineValues {
        variables: Variables,
        rest: bool,
        value: Form,
    },
    Record(Box<Record>),
    Goops(Box<Goops>),
    Transformer(MacroId),
    /// Unknown code, which gives these variables their values.
    Unknown {
        form: Form,
        cause: Cause,
        defines: Vec<VarId>,
    },
    /// A macro use that was stopped.
    Stopped {
        form: Form,
        defines: Vec<VarId>,
    },
    /// What other systems have in this place, where these variables may get other values.
    Alternatives {
        forms: Vec<Form>,
        defines: Vec<VarId>,
    },
}

impl Task {
    /// The variables that it gives values.
    pub fn defines(&self) -> Vec<VarId> {
        match self {
            Task::Define { variable, .. } => vec![*variable],
            Task::Goops(task) => match **task {
                Goops::Generic(variable) | Goops::Class { variable, .. } => vec![variable],
                _ => Vec::new(),
            },
            Task::DefineValues { variables, .. } => variables.to_vec(),
            Task::Record(record) => record.variables(),
            Task::Unknown { defines, .. } | Task::Stopped { defines, .. } => defines.clone(),
            _ => Vec::new(),
        }
    }
}

impl Expander<'_> {
    /// The body of a procedure or of a binding form.
    pub(crate) fn body(&mut self, forms: &[Form], scope: ScopeId) -> ExprId {
        let is_expression = |this: &mut Self, form| match this
            .head(form, scope)
            .map(|(_, head)| this.denotation(head))
        {
            None | Some(Denotation::Variable(_) | Denotation::Standard(_) | Denotation::Native) => {
                true
            }
            Some(Denotation::Keyword(keyword)) => !keyword.may_define(),
            Some(_) => false,
        };
        if forms.iter().all(|&form| is_expression(self, form)) {
            return self.sequence(forms, scope);
        }
        let extent = self.scopes[scope]
            .extent
            .filter(|&extent| self.context.site.contains(extent));
        let inner = self
            .scopes
            .child(scope, extent.unwrap_or(self.context.site));
        let mut body = Body::default();
        self.scan_all(forms, inner, &mut body);
        let exprs: Exprs = body
            .items
            .iter()
            .filter_map(|item| self.finish_item(item))
            .collect();
        let exprs = self.in_order(&exprs);
        self.declare(&body.variables, exprs)
    }

    /// The expressions of a clause, among which some systems allow definitions.
    pub(crate) fn arm_body(&mut self, forms: &[Form], scope: ScopeId) -> ExprId {
        if self.has_definition(forms, scope) {
            self.body(forms, scope)
        } else {
            self.sequence(forms, scope)
        }
    }

    /// Whether some form is plainly a local definition. Outside any procedure, an old system would make
    /// it a top-level one.
    pub(crate) fn has_definition(&mut self, forms: &[Form], scope: ScopeId) -> bool {
        if self.dialect() == Dialect::Script && !self.context.deferred && !self.is_guessing() {
            return false;
        }
        forms.iter().any(|&form| {
            match self
                .head(form, scope)
                .map(|(head, binding)| (head, self.denotation(binding)))
            {
                Some((_, Denotation::Keyword(keyword))) => keyword.is_definition(),
                Some((head, Denotation::Macro(_))) => self.forms.spelling(head).starts_with("def"),
                _ => false,
            }
        })
    }

    /// A form that may hold definitions, where an expression is due.
    pub(crate) fn misplaced_definition(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        if self.is_guessing()
            || !keyword.is_definition()
            || matches!(keyword, Keyword::Export | Keyword::UseModules)
        {
            return Ok(self.body(&[form], scope));
        }
        if self.is_closed(self.context.module) && self.forms.is_written(form) {
            return malformed(
                form,
                "a definition cannot stand where an expression is expected",
            );
        }
        let redefined = self
            .defined_name(form)
            .and_then(|name| self.binding_of(name, scope));
        let defines = match redefined.map(|binding| self.denotation(binding)) {
            Some(Denotation::Standard(row)) => self.assigned_standard(row),
            _ => None,
        };
        let cause = Cause::Form(self.symbol(self.forms.head_spelling(form)));
        Ok(self.unknown_definition(form, scope, cause, defines.as_slice()))
    }

    pub(crate) fn defer(&mut self, task: Task, scope: ScopeId, body: &mut Body) {
        if body.is_top_level {
            self.context.position = self.modules.next_position();
            self.count_top_level_form();
        }
        let item = Item {
            task,
            scope,
            context: self.context,
            written: body.written,
        };
        if body.is_top_level
            && self.modules[self.context.module].name.is_none()
            && !self.caller.runs
        {
            self.macros.script.note(&item);
        }
        if let (true, &Task::Define { variable, .. }) = (body.is_top_level, &item.task) {
            self.macros
                .helpers
                .entry(variable)
                .or_insert_with(|| item.clone());
        }
        body.items.push(item);
    }

    pub(crate) fn scan_all(&mut self, forms: &[Form], scope: ScopeId, body: &mut Body) {
        forms.iter().for_each(|&form| self.scan(form, scope, body));
    }

    pub(crate) fn scan(&mut self, form: Form, scope: ScopeId, body: &mut Body) {
        let (outer, written) = (self.context, body.written);
        if self.is_users(form) {
            self.context.site = self.forms[form].span;
            body.written = Some(form);
        }
        if body.is_top_level {
            self.context.position = self.modules.next_position();
            if outer.top.is_none_or(|top| self.forms.is_container(top)) {
                self.context.top = Some(form);
            }
        }
        self.context.depth += 1;
        if self.can_descend() {
            deeper(|| self.classify(form, scope, body));
        }
        (self.context, body.written) = (outer, written);
    }

    fn classify(&mut self, form: Form, scope: ScopeId, body: &mut Body) {
        let head = self.head(form, scope);
        if self.is_broken(form) {
            return self.scan_broken(form, head.map(|(_, binding)| binding), scope, body);
        }
        let Some((head, binding)) = head else {
            return self.defer(Task::Expression(form), scope, body);
        };
        match self.denotation(binding) {
            Denotation::Macro(_) | Denotation::Unknown
                if self.forms.spelling(head) == RESOLVING_INCLUDE =>
            {
                self.note(head, binding, false);
                self.include(form, Inclusion::FromPath, false, |this, forms| {
                    this.scan_all(forms, scope, body)
                });
            }
            Denotation::Macro(_) => self.scan_macro_use(form, (head, binding), scope, body),
            Denotation::Keyword(keyword) if keyword.may_define() => {
                self.note(head, binding, false);
                if body.is_top_level && keyword.is_definition() && keyword != Keyword::Library {
                    self.count_top_level_form();
                }
                let scanned = match self.forms.items(form) {
                    Some(items) => self.scan_special(keyword, form, &items[1..], scope, body),
                    None => malformed(form, ""),
                };
                if let Err(error) = scanned {
                    self.report_malformed(Some(binding), *error);
                    self.scan_broken(form, Some(binding), scope, body);
                }
            }
            Denotation::Standard(row)
                if matches!(row.name(), "load-extension" | "dynamic-call") =>
            {
                self.modules[self.context.module].add_native_code();
                self.defer(Task::Expression(form), scope, body);
            }
            Denotation::Standard(row)
                if body.is_top_level && self.follow_load(row, form, scope, body) =>
            {
                self.note(head, binding, false);
            }
            Denotation::Unknown | Denotation::Unbound | Denotation::Unexpandable
                if !self.caller.runs =>
            {
                self.expect_definitions(form, binding, scope);
                self.defer(Task::Expression(form), scope, body);
            }
            _ => self.defer(Task::Expression(form), scope, body),
        }
    }

    fn scan_macro_use(
        &mut self,
        form: Form,
        head: (Form, BindingId),
        scope: ScopeId,
        body: &mut Body,
    ) {
        let (items, variables) = (body.items.len(), body.variables.len());
        let allowance = self.refuel(form);
        match self.transcribe(form, head, scope) {
            Transcription::Form(result) => self.scan(result, scope, body),
            Transcription::OneOfSeveral(result) => {
                self.defer(
                    Task::Alternatives {
                        forms: vec![form],
                        defines: Vec::new(),
                    },
                    scope,
                    body,
                );
                self.scan(result, scope, body);
            }
            Transcription::Failed(form, name) => {
                self.note_failure();
                self.expect_definitions(form, head.1, scope);
                self.defer(
                    Task::Unknown {
                        form,
                        cause: Cause::Form(name),
                        defines: Vec::new(),
                    },
                    scope,
                    body,
                );
            }
        }
        if allowance.is_some_and(|allowance| self.was_stopped(allowance)) {
            body.items.truncate(items);
            self.defer(
                Task::Stopped {
                    form,
                    defines: body.variables[variables..].to_vec(),
                },
                scope,
                body,
            );
        }
    }

    fn scan_special(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Body,
    ) -> Parsed<()> {
        use Keyword::*;
        match (keyword, operands) {
            (Begin, _) => self.scan_all(operands, scope, body),
            (EvalWhen, [_, forms @ ..]) => self.scan_all(forms, scope, body),
            (Meta, [_, ..]) => {
                let definition = self.forms.rest(form, 1);
                self.scan(definition, scope, body);
            }
            (CondExpand, _) => {
                let choice = self.choose(operands)?;
                self.context.lenient |= !choice.is_certain;
                let first = body.items.len();
                self.scan_all(&choice.chosen, scope, body);
                choice
                    .others
                    .into_iter()
                    .for_each(|others| self.scan_alternatives(&others, first, scope, body));
            }
            (Include | IncludeFolded | IncludeFromPath, [_, ..]) => {
                let how = if keyword == IncludeFromPath {
                    Inclusion::FromPath
                } else {
                    Inclusion::Include
                };
                for &path in operands {
                    self.include(path, how, keyword == IncludeFolded, |this, forms| {
                        this.scan_all(forms, scope, body)
                    });
                }
                if !body.is_top_level && self.modules[self.context.module].is_porous {
                    let (cause, defines) = (
                        Cause::Form(self.symbol("include")),
                        self.local_variables(scope),
                    );
                    self.defer(
                        Task::Unknown {
                            form,
                            cause,
                            defines,
                        },
                        scope,
                        body,
                    );
                }
            }
            (
                LetSyntax | LetrecSyntax | SplicingLetSyntax | SplicingLetrecSyntax,
                [bindings, forms @ ..],
            ) => {
                let splices = body.is_top_level
                    || matches!(keyword, SplicingLetSyntax | SplicingLetrecSyntax)
                    || matches!(
                        self.dialect(),
                        Dialect::Guile | Dialect::Chez | Dialect::R6rs
                    );
                if splices {
                    let inner = self.bind_keywords(keyword, form, *bindings, scope, true)?;
                    self.scan_all(forms, inner, body);
                } else {
                    self.defer(Task::Expression(form), scope, body);
                }
            }
            (Define | DefineOnce | DefinePublic, _) => self.define(keyword, form, scope, body)?,
            (DefineValues, &[formals, value]) => {
                self.define_values(form, formals, value, scope, body)?
            }
            (DefineRecordType | DefineStructure, [_, ..]) => {
                self.define_record(keyword, form, operands, scope, body)?
            }
            (DefineSyntax | DefineSyntaxRule | DefineMacro | DefineMacroPublic, [_, _, ..]) => {
                self.define_syntax(keyword, form, operands, scope, body)?;
            }
            (DefineClass | DefineGeneric | DefineMethod, [_, ..]) => {
                self.define_goops(keyword, form, operands, scope, body)?
            }
            (Alias, &[new, old]) => {
                let (Some(name), Some(binding)) =
                    (self.forms.name(new), self.binding_of(old, scope))
                else {
                    return malformed(form, "");
                };
                self.note(old, binding, false);
                self.scopes.insert(self.scopes[scope].home, name, binding);
            }
            (Declare, _) => {}
            (Module, [_, ..]) => self.local_module(form, operands, scope, body)?,
            // What is only guessed at must not change which libraries there are.
            (Use | Import | Library | DefineModule | UseModules | Export, _)
                if self.is_guessing() => {}
            (Use | Import, _) => operands.iter().for_each(|&set| self.import(set, scope)),
            (UseModules, _) => operands
                .iter()
                .for_each(|&interface| self.use_module(interface, scope)),
            (Export, _) => operands.iter().for_each(|&name| self.export(name, scope)),
            (Library, [name, declarations @ ..]) => self.library(form, *name, declarations)?,
            (DefineModule, [name, options @ ..]) => self.define_module(*name, options, scope, body),
            _ => return malformed(form, ""),
        }
        Ok(())
    }

    /// The second pass. A macro's definition leaves no code.
    pub(crate) fn finish_item(&mut self, item: &Item) -> Option<ExprId> {
        self.in_context(item.context, |this| match (&item.task, item.written) {
            (&Task::Transformer(id), _) => {
                this.transformer_code(id);
                None
            }
            (&Task::Expression(form), written) if written.is_none_or(|written| written == form) => {
                Some(this.expression(form, item.scope))
            }
            (task, Some(written)) => {
                Some(this.within(written, |this| this.perform(task, item.scope)))
            }
            (task, None) => Some(this.perform(task, item.scope)),
        })
    }

    fn perform(&mut self, task: &Task, scope: ScopeId) -> ExprId {
        match task {
            &Task::Expression(form) => self.expression(form, scope),
            Task::Define {
                form,
                variable,
                value,
            } => self.definition(*form, *variable, value, scope),
            Task::DefineValues {
                variables,
                rest,
                value,
            } => self.values_definition(variables, *rest, *value, scope),
            Task::Record(record) => self.record_definition(record, scope),
            Task::Goops(task) => self.goops_definition(task, scope),
            Task::Unknown {
                form,
                cause,
                defines,
            } => self.unknown_definition(*form, scope, *cause, defines),
            Task::Stopped { form, defines } => self.stopped_form(*form, scope, defines),
            Task::Alternatives { forms, defines } => self.alternatives(forms, defines, scope),
            Task::Transformer(_) => self.unspecified(),
        }
    }
}
