//! Macros whose transformers are procedures. They run on the concrete machine, sealed off from the world.

use std::sync::Arc;

use ir::{Expr, ExprId, Home, VarId};
use machine::concrete::{Access, Concrete, Outcome, Root, Value, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::host::{Invocation, Operation, Style};
use super::pattern::Pattern;
use super::rules::Rules;
use super::template::Template;
use super::values::Symbols;
use super::{MacroId, Macros, Transformer};
use crate::body::Task;
use crate::boundary::is_inert;
use crate::definition::Value as Definition;
use crate::expander::{Context, Expander, Mode, Parsed, malformed};
use crate::form::{Form, Items, deeper};
use crate::keyword::Keyword;
use crate::modules::ModuleId;
use crate::scope::ScopeId;
use crate::special::Procedure;

/// The steps allowed to one run of a transformer, and the bytes that all transformers may keep.
const FUEL: u64 = 2_000_000;
const MEMORY: usize = 64 << 20;

/// How many steps of the machine count as one unit of the expander's work.
const STEPS_PER_UNIT: u64 = 4;

#[derive(Clone)]
pub(super) struct Procedural {
    code: Code,
    /// Whether it is a `define-macro`, which takes the operands as plain data.
    is_unhygienic: bool,
    scope: ScopeId,
}

/// Expansion waits for the first use, by when more of the helpers are defined.
#[derive(Clone)]
enum Code {
    Waiting(Form, Definition, Context),
    Expanding,
    Ready(ExprId),
}

#[derive(Clone, Default)]
pub(super) struct Workshop {
    /// What `syntax-case`, `syntax` and `syntax-rules` in the code of transformers refer to by number.
    pub patterns: Vec<Arc<Pattern>>,
    pub templates: Vec<Arc<Template>>,
    pub rules: Vec<Arc<Rules>>,
    levels: u32,
    machine: Option<Box<Concrete>>,
    /// The value of each transformer; `None` if it has none, or none yet.
    transformers: FxHashMap<MacroId, Option<Root>>,
    /// The top-level variables that were given values for transformers to use, or could not be.
    provided: FxHashSet<VarId>,
    /// The libraries whose top-level expressions have run.
    set_up: FxHashSet<ModuleId>,
    /// The procedures through which a transformer calls on the expander.
    callbacks: FxHashMap<Operation, Root>,
    /// A variable that keeps the parts of a macro's use alive while its transformer runs.
    pub keeper: Option<VarId>,
}

impl Procedural {
    pub fn may_take_identifier(&self) -> bool {
        !self.is_unhygienic
    }
}

impl Macros {
    /// Drops the machine, with whatever state transformers have kept in it.
    pub fn stop_machine(&mut self) {
        let workshop = &mut self.workshop;
        workshop.machine = None;
        workshop.transformers.clear();
        workshop.provided.clear();
        workshop.set_up.clear();
        workshop.callbacks.clear();
    }
}

impl Expander<'_> {
    pub(super) fn procedural(&mut self, spec: Form, scope: ScopeId) -> Procedural {
        let code = Code::Waiting(spec, Definition::Expression(Some(spec)), self.context);
        Procedural {
            code,
            is_unhygienic: false,
            scope,
        }
    }

    /// `define-macro`, `defmacro`, or Chez Scheme's `(define-syntax (keyword form) body ...)`.
    pub(super) fn procedural_definition(
        &mut self,
        keyword: Keyword,
        form: Form,
        name: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<Procedural> {
        let is_unhygienic = matches!(keyword, Keyword::DefineMacro | Keyword::DefineMacroPublic);
        let definition = match *operands {
            [target, list, ref body @ ..]
                if target == name
                    && is_unhygienic
                    && !body.is_empty()
                    && self.forms.string(list).is_none() =>
            {
                let formals = self.formals(list, 0)?;
                let body = Items::from_slice(body);
                Definition::Procedure(Arc::new(Procedure {
                    form,
                    name: Some(name),
                    formals,
                    curried: Vec::new(),
                    body,
                }))
            }
            [target, .., value] if target == name && is_unhygienic => {
                Definition::Expression(Some(value))
            }
            [target, ..] if target != name => self.definition_parts(form)?.1,
            _ => return malformed(form, ""),
        };
        Ok(Procedural {
            code: Code::Waiting(form, definition, self.context),
            is_unhygienic,
            scope,
        })
    }

    /// Expands the code of a transformer, if that is still to do, so that the index has its names.
    pub(crate) fn transformer_code(&mut self, id: MacroId) -> Option<ExprId> {
        let Transformer::Procedural(Procedural { code, scope, .. }) =
            &mut self.macros.all[id].transformer
        else {
            return None;
        };
        if let Code::Ready(expr) = *code {
            return Some(expr);
        }
        let (Code::Waiting(form, definition, context), scope) =
            (std::mem::replace(code, Code::Expanding), *scope)
        else {
            return None;
        };
        self.macros.workshop.levels += 1;
        let (level, depth) = (self.macros.workshop.levels, self.context.depth);
        let context = Context {
            level,
            depth,
            position: u32::MAX,
            deferred: true,
            lenient: true,
            arm: None,
            ..context
        };
        let expr = self.in_context(context, |this| this.value(form, &definition, scope));
        if let Transformer::Procedural(procedural) = &mut self.macros.all[id].transformer {
            procedural.code = Code::Ready(expr);
        }
        Some(expr)
    }

    pub(super) fn machine(&mut self) -> &mut Concrete {
        self.macros.workshop.machine.get_or_insert_with(|| {
            let mut machine = Concrete::new(Access::Sealed);
            machine.set_memory_limit(MEMORY);
            Box::new(machine)
        })
    }

    /// Runs what was begun, and answers its requests.
    fn finish_run(&mut self, invocation: &mut Invocation) -> Option<Value> {
        self.machine().set_fuel(FUEL);
        let outcome = loop {
            let outcome = self.macros.workshop.machine.as_mut()?.run(&self.program);
            let Outcome::Request {
                primitive,
                arguments,
                ..
            } = outcome
            else {
                break outcome;
            };
            let reply = match (primitive.original().name(), &arguments[..]) {
                ("eval" | "primitive-eval", &[datum, ..]) => self.evaluate_datum(datum, invocation),
                _ => self.answer(primitive, &arguments, invocation),
            };
            match reply.filter(|_| self.spend(1)) {
                Some(value) => self.machine().answer(value),
                None if self.macros.workshop.machine.is_none() => return None,
                None => {
                    self.machine().abandon();
                    break Outcome::Exit(1);
                }
            }
        };
        let steps = FUEL - self.machine().fuel();
        self.spend((steps / STEPS_PER_UNIT) as usize);
        match outcome {
            Outcome::Done(value) => return Some(value),
            Outcome::OutOfFuel => self.halt(invocation.id),
            Outcome::OutOfMemory => {
                self.halt(invocation.id);
                self.macros.stop_machine();
            }
            _ => {}
        }
        None
    }

    fn evaluate(&mut self, expr: ExprId, invocation: &mut Invocation) -> Option<Value> {
        self.machine().evaluate(expr);
        self.finish_run(invocation)
    }

    /// A transformer's call of `eval`, which is taken to mean the top level where the macro is used.
    fn evaluate_datum(&mut self, datum: Value, invocation: &mut Invocation) -> Option<Value> {
        let (form, fuel) = (
            self.form_of(datum, Symbols::Plain, invocation)?,
            self.machine().fuel(),
        );
        let scope = self.modules[self.scopes[invocation.use_scope].module].scope;
        let (level, depth) = (u32::MAX, self.context.depth + 100);
        let context = Context {
            mode: Mode::Rehearsal,
            site: ir::Span::STANDARD,
            level,
            depth,
            ..self.context
        };
        let value = self.in_context(context, |this| {
            let code = this.expression(form, scope);
            this.provide_for(code, invocation);
            this.can_descend()
                .then(|| deeper(|| this.evaluate(code, invocation)))?
        });
        self.macros.workshop.machine.as_mut()?.set_fuel(fuel);
        value
    }

    /// The value in the definition of a top-level variable, expanded now if it has not been.
    fn helper(&mut self, variable: VarId) -> Option<ExprId> {
        if let Some(value) = self.program[variable].definition {
            let is_local = matches!(self.program[value], Expr::Variable(other) if self.program[other].home != Home::TopLevel);
            return (!is_local).then_some(value);
        }
        let item = self.macros.helpers.get(&variable)?.clone();
        let Task::Define { form, value, .. } = &item.task else {
            return None;
        };
        let context = Context {
            mode: Mode::Rehearsal,
            site: ir::Span::STANDARD,
            depth: self.context.depth,
            ..item.context
        };
        Some(self.in_context(context, |this| this.value(*form, value, item.scope)))
    }

    /// Gives values to the top-level variables that `code` can reach.
    fn provide_for(&mut self, code: ExprId, invocation: &mut Invocation) {
        enum Step {
            Visit(ExprId),
            Define(VarId, ExprId),
        }
        let (mut steps, mut definitions) = (vec![Step::Visit(code)], Vec::new());
        while let Some(step) = steps.pop() {
            let expr = match step {
                Step::Visit(expr) => expr,
                Step::Define(variable, value) => {
                    definitions.push((variable, value));
                    continue;
                }
            };
            match self.program[expr] {
                Expr::Unknown(_) => continue,
                Expr::Variable(variable) | Expr::Set { variable, .. }
                    if self.program[variable].home == Home::TopLevel =>
                {
                    // The analysis does not see these calls and assignments.
                    if matches!(self.program[expr], Expr::Set { .. })
                        && self.program[variable].binder.is_some()
                    {
                        self.program.expose(variable);
                    }
                    if self.macros.workshop.provided.insert(variable) {
                        self.macros.used_by_transformers.push(variable);
                        steps.extend(
                            self.helper(variable).into_iter().flat_map(|value| {
                                [Step::Define(variable, value), Step::Visit(value)]
                            }),
                        );
                    }
                }
                _ => {}
            }
            self.program
                .each_child(expr, |child| steps.push(Step::Visit(child)));
        }
        let stateful: FxHashSet<_> = definitions
            .iter()
            .map(|&(variable, _)| variable)
            .filter(|&variable| {
                self.program[variable].assigned || !is_inert(&self.program, variable)
            })
            .collect();
        definitions.sort_by_key(|&(_, value)| !matches!(self.program[value], Expr::Lambda(_)));
        for (variable, value) in definitions {
            if let Some(value) = self.evaluate(value, invocation) {
                self.machine().set_global(variable, value);
            }
        }
        if !stateful.is_empty() {
            self.set_up_libraries(&stateful, invocation);
        }
    }

    /// Runs the top-level expressions of the libraries that define these variables, which may fill them.
    fn set_up_libraries(&mut self, variables: &FxHashSet<VarId>, invocation: &mut Invocation) {
        for id in self.modules.all.ids() {
            let library = &self.modules[id];
            if library.name.is_some()
                && library
                    .variables
                    .iter()
                    .any(|variable| variables.contains(variable))
                && self.macros.workshop.set_up.insert(id)
            {
                for expression in library.expressions.clone() {
                    deeper(|| self.provide_for(expression, invocation));
                    self.evaluate(expression, invocation);
                }
            }
        }
    }

    fn transformer_value(&mut self, invocation: &mut Invocation) -> Option<(Root, ExprId)> {
        let id = invocation.id;
        let code = self.transformer_code(id)?;
        if !self.macros.workshop.transformers.contains_key(&id) {
            self.macros.workshop.transformers.insert(id, None);
            self.provide_for(code, invocation);
            let value = self.evaluate(code, invocation)?;
            let root = self.machine().keep(value);
            self.macros.workshop.transformers.insert(id, Some(root));
        }
        if self
            .disturbed_variables()
            .iter()
            .any(|variable| self.macros.workshop.provided.contains(variable))
        {
            return None;
        }
        Some((self.macros.workshop.transformers[&id]?, code))
    }

    /// A procedure that asks the expander for an operation.
    fn callback(
        &mut self,
        operation: Operation,
        count: usize,
        invocation: &mut Invocation,
    ) -> Option<Root> {
        if let Some(&root) = self.macros.workshop.callbacks.get(&operation) {
            return Some(root);
        }
        let context = Context {
            mode: Mode::Rehearsal,
            site: ir::Span::STANDARD,
            ..self.context
        };
        let procedure = self.in_context(context, |this| {
            let parameters = this.temporaries("form", count);
            let operands = this.values_of(&parameters);
            let body = this.request_operation(operation, &operands);
            this.derived(&parameters, false, body)
        });
        let value = self.evaluate(procedure, invocation)?;
        let root = self.machine().keep(value);
        self.macros.workshop.callbacks.insert(operation, root);
        Some(root)
    }

    pub(super) fn apply_procedural(
        &mut self,
        id: MacroId,
        form: Form,
        keyword: Form,
        scope: ScopeId,
    ) -> Option<Form> {
        let Transformer::Procedural(Procedural {
            is_unhygienic,
            scope: own_scope,
            ..
        }) = self.macros.all[id].transformer
        else {
            return None;
        };
        let invocation = &mut Invocation::new(id, self.macros.new_mark(), own_scope, scope);
        let (root, site) = self.transformer_value(invocation)?;
        // A procedure such as `er-macro-transformer` pairs its operand with the number of a style.
        let unwrap = |machine: &Concrete| match machine.view(machine.kept(root)) {
            View::Pair(Value::Fixnum(style), procedure) => {
                Some((*Style::ALL.get(style as usize)?, procedure))
            }
            _ => Some((
                if is_unhygienic {
                    Style::Unhygienic
                } else {
                    Style::SyntaxCase
                },
                machine.kept(root),
            )),
        };
        invocation.style = unwrap(self.machine())?.0;
        let procedure = unwrap(self.machine())?.1;
        let takes_three =
            |clause: &ir::Clause| self.program[clause.parameters].len() == 3 && !clause.rest;
        let clauses = procedure
            .lambda()
            .map(|lambda| &*self.program[lambda].clauses);
        if invocation.style == Style::SyntaxCase
            && matches!(clauses, Some([only]) if takes_three(only))
        {
            invocation.style = Style::Primitive;
        }
        let is_call = self.forms.item(form, 0) == Some(keyword);
        let callbacks = match invocation.style {
            Style::Variable => Vec::new(),
            Style::SyntaxCase if is_call || form == keyword => Vec::new(),
            _ if !is_call => return None,
            Style::ExplicitRenaming | Style::ImplicitRenaming => {
                vec![
                    self.callback(Operation::Rename, 1, invocation)?,
                    self.callback(Operation::Compare, 2, invocation)?,
                ]
            }
            _ => Vec::new(),
        };
        let mut arguments = self.arguments(form, invocation)?;
        let machine = self.macros.workshop.machine.as_mut()?;
        arguments.extend(callbacks.into_iter().map(|callback| machine.kept(callback)));
        machine.call(&self.program, site, unwrap(machine)?.1, &arguments);
        let result = self.finish_run(invocation)?;
        self.result(result, form, invocation)
    }
}
