//! Guile's object system. A generic procedure may call any of its methods; classes and slots are
//! unknown.

use ir::{Datum, Expr, ExprId};

use crate::form::{Form, Items, Parsed, malformed};
use crate::ids::{ScopeId, Var};
use crate::keyword::Keyword;
use crate::scope::Denotation;
use crate::store::{Formals, Goops, Task};
use crate::translate::emit::{Arity, Exprs};
use crate::translate::{Definitions, Expander};

impl Expander<'_> {
    pub(crate) fn define_goops(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        let task = match keyword {
            Keyword::DefineMethod => self.method_syntax(form, operands, scope, body)?,
            _ if self.forms.name(operands[0]).is_none() => return malformed(form, ""),
            Keyword::DefineClass => self.class_syntax(form, operands, scope, body),
            _ => self.new_generic(operands[0], form, scope, body),
        };
        self.defer(Task::Goops(Box::new(task)), scope, body);
        Ok(())
    }

    fn new_generic(
        &mut self,
        name: Form,
        form: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Goops {
        let previous = self
            .binding_of(name, scope)
            .map(|binding| self.denotation(binding));
        let variable = self.define_variable(name, form, scope, body);
        match variable {
            Var::Global(global) => self.modules[global].is_generic = true,
            Var::Local(variable) => drop(self.generics.insert(variable)),
        }
        Goops::Generic { variable, previous }
    }

    fn is_generic(&self, variable: Var) -> bool {
        match variable {
            Var::Global(global) => self.modules[global].is_generic,
            Var::Local(variable) => self.generics.contains(&variable),
        }
    }

    /// Adding a method to a name that means nothing yet defines it. So does adding one to a standard
    /// name that the module exports, and its importers then get the generic procedure.
    fn ensure_generic(&mut self, name: Form, form: Form, scope: ScopeId, body: &mut Definitions) {
        let binding = self.binding_of(name, scope);
        let is_new = match binding.map(|binding| self.denotation(binding)) {
            Some(Denotation::Unbound) => true,
            Some(Denotation::Standard(_)) => self.is_scanning() && self.is_listed_for_export(name),
            _ => false,
        };
        if is_new {
            let generic = self.new_generic(name, form, scope, body);
            self.defer(Task::Goops(Box::new(generic)), scope, body);
        }
    }

    fn is_listed_for_export(&self, name: Form) -> bool {
        let mut exports = self.modules[self.context.module].exports.iter();
        exports.any(|export| Some(export.internal) == self.forms.name(name))
    }

    fn method_syntax(
        &mut self,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<Goops> {
        // `(define-method (generic (name class) ... . rest) body ...)`
        let (header, rest) = self.forms.dotted(operands[0]);
        let Some((&generic, parameters)) = header.split_first() else {
            return malformed(form, "");
        };
        let names: Items = parameters
            .iter()
            .map(|&parameter| self.forms.item(parameter, 0).unwrap_or(parameter))
            .collect();
        if let Some(&wrong) = names
            .iter()
            .chain(&rest)
            .find(|&&name| self.forms.name(name).is_none())
        {
            return malformed(wrong, "a parameter is written `name` or `(name class)`");
        }
        self.ensure_generic(generic, form, scope, body);
        let classes = parameters
            .iter()
            .filter_map(|&parameter| self.forms.item(parameter, 1))
            .collect();
        Ok(Goops::Method {
            form,
            generic,
            formals: Formals::plain(operands[0], names, rest),
            classes,
            body: Items::from_slice(&operands[1..]),
        })
    }

    fn class_syntax(
        &mut self,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Goops {
        // `(define-class name (parent ...) (slot #:option value ...) ... #:option value ...)`
        let variable = self.define_variable(operands[0], form, scope, body);
        let mut expressions: Vec<_> = operands
            .get(1)
            .into_iter()
            .flat_map(|&parents| self.forms.children(parents))
            .collect();
        let after_parents = operands.get(2..).unwrap_or_default();
        let is_slot = |slot: &&Form| self.forms.keyword(**slot).is_none();
        let slot_count = after_parents.iter().take_while(is_slot).count();
        let (slots, options) = after_parents.split_at(slot_count);
        expressions.extend(options);
        for &slot in slots {
            let (items, _) = self.forms.dotted(slot);
            for option in items.get(1..).unwrap_or_default().chunks_exact(2) {
                if matches!(
                    self.forms.keyword(option[0]),
                    Some("accessor" | "getter" | "setter")
                ) {
                    self.ensure_generic(option[1], slot, scope, body);
                    self.defer(
                        Task::Goops(Box::new(Goops::Accessor(option[1]))),
                        scope,
                        body,
                    );
                } else {
                    expressions.push(option[1]);
                }
            }
        }
        Goops::Class {
            variable,
            expressions,
        }
    }

    pub(crate) fn goops_definition(&mut self, task: &Goops, scope: ScopeId) -> ExprId {
        let system = self.symbol("goops");
        match task {
            &Goops::Generic { variable, previous } => self.generic_definition(variable, previous),
            Goops::Class {
                variable,
                expressions,
            } => {
                // An `#:init-form` runs later, and any number of times.
                let thunks: Exprs = expressions
                    .iter()
                    .map(|&form| self.thunk(|this| this.expression(form, scope)))
                    .collect();
                let class = self.hand_over(system, &thunks);
                self.initialise(*variable, class)
            }
            &Goops::Accessor(generic) => {
                let method = self.unknown_value(system, self.generated());
                self.add_method(generic, method, scope)
            }
            Goops::Method {
                form,
                generic,
                formals,
                classes,
                body,
            } => {
                let mut steps = self.expressions(classes, scope);
                let clause = self.clause(*form, formals, scope, |this, inner| {
                    this.method_body(*generic, formals, body, (scope, inner))
                });
                let method = self.written_lambda(*form, Some(*generic), vec![clause]);
                steps.push(self.add_method(*generic, method, scope));
                self.in_order(&steps)
            }
        }
    }

    fn generic_definition(&mut self, variable: Var, previous: Option<Denotation>) -> ExprId {
        let generic = self.call_standard("%make-generic", &[]);
        let definition = self.initialise(variable, generic);
        let procedure = match previous {
            Some(Denotation::Variable(previous)) => self.value_of(previous),
            Some(Denotation::Standard(row)) if row.signature().is_some() => {
                self.standard_reference(row, self.generated())
            }
            Some(Denotation::Unknown | Denotation::Native) => {
                let system = self.symbol("goops");
                self.unknown_value(system, self.generated())
            }
            _ => return definition,
        };
        // A variable of that name may have no value yet, which is no error.
        let has_value = self.call_standard("%perhaps?", &[]);
        let none = self.constant(Datum::Boolean(false));
        let procedure = self.branch(has_value, procedure, none);
        let default = self.temporary("default");
        let operands = [self.value_of(variable), self.value_of(default)];
        let addition = self.call_standard("%add-method!", &operands);
        let steps = self.in_order(&[definition, addition]);
        self.bind_values(&[default], &[procedure], steps)
    }

    /// `next-method` is taken for the generic procedure itself, by default with the method's own
    /// arguments.
    fn method_body(
        &mut self,
        generic: Form,
        formals: &Formals,
        body: &[Form],
        (outer, inner): (ScopeId, ScopeId),
    ) -> ExprId {
        // GOOPS binds the name unhygienically, so it is bound as the body's own mention spells it.
        let mut parts = body.iter().flat_map(|&form| self.forms.descendants(form));
        let Some(mention) = parts.find(|&part| self.forms.spelling(part) == "next-method") else {
            return self.body(body, inner);
        };
        // Copies are computed forms, so the index sees no second use of the text.
        let copy = |this: &mut Self, form: Form| this.computed(this.forms[form].shape);
        let mut own: Vec<_> = formals
            .required
            .iter()
            .chain(&formals.rest)
            .map(|&name| copy(self, name))
            .collect();
        let rest = formals.rest.and_then(|_| own.pop());
        let own = self.expressions(&own, inner);
        let mut lists = vec![self.call_standard("list", &own)];
        lists.extend(rest.map(|rest| self.expression(rest, inner)));
        // `(lambda given (apply generic (if (null? given) own given)))`. The generic is looked up
        // outside, where no parameter hides it.
        let given = self.temporary("arguments");
        let own = self.call_standard("append", &lists);
        let (is_empty, explicit) = (self.standard_of("null?", given), self.value_of(given));
        let generic = copy(self, generic);
        let operands = [
            self.expression(generic, outer),
            self.branch(is_empty, own, explicit),
        ];
        let call = self.call_standard("apply", &operands);
        let procedure = self.derived(&[given], Arity::Variadic, call);
        let name = copy(self, mention);
        let variable = self.bind_local(name, name, inner);
        let body = self.body(body, inner);
        self.bind_values(&[variable], &[procedure], body)
    }

    fn add_method(&mut self, generic: Form, method: ExprId, scope: ScopeId) -> ExprId {
        let (system, binding) = (self.symbol("goops"), self.binding_of(generic, scope));
        let extended = match binding.map(|binding| (binding, self.denotation(binding))) {
            Some((_, Denotation::Variable(variable))) if self.is_generic(variable) => {
                if let Expr::Lambda(lambda) = self.program[method] {
                    self.notes.methods.push((variable, lambda));
                }
                let operands = [self.expression(generic, scope), method];
                return self.call_standard("%add-method!", &operands);
            }
            // An ordinary procedure becomes a generic one that takes and gives more than it did.
            Some((_, Denotation::Standard(row))) if *row.meaning() != standard::Meaning::Opaque => {
                self.assigned_standard(row)
            }
            Some((binding, Denotation::Variable(_))) => self.variable_of(generic, binding),
            _ => None,
        };
        let operands = [self.expression(generic, scope), method];
        let value = self.hand_over(system, &operands);
        extended.map_or(value, |variable| self.emit(Expr::Set { variable, value }))
    }
}
