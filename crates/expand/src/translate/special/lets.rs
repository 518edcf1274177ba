//! The `let` family, and `do`.

use ir::{Expr, ExprId};
use smallvec::SmallVec;

use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::profile::Ways;
use crate::scope::Sort;
use crate::store::{Context, Formals};
use crate::translate::Expander;
use crate::translate::emit::{Arity, Exprs, Variables};

#[derive(Clone, Copy)]
pub(crate) struct LetBinding {
    pub clause: Form,
    pub name: Form,
    pub value: Option<Form>,
    step: Option<Form>,
}

type LetBindings = SmallVec<[LetBinding; 4]>;

/// Whether a binding may have a third item, as in `(do ((name init step) ...) ...)`.
#[derive(Clone, Copy)]
pub(crate) enum Steps {
    Allowed,
    Forbidden,
}

/// Whether the expression of a binding sees the names that are bound before it.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    Parallel,
    Sequential,
}

impl Expander<'_> {
    /// The two parts of each item in `((left right) ...)`.
    pub(crate) fn pairs(&self, list: Form) -> Parsed<Vec<(Form, Form)>> {
        let mut pairs = Vec::new();
        for clause in self.forms.list_of(list, "expected a list of bindings")? {
            match self.forms.items(clause).as_deref() {
                Some(&[left, right]) => pairs.push((left, right)),
                _ => self.object(clause, "a binding is a list of two items")?,
            }
        }
        Ok(pairs)
    }

    pub(crate) fn let_bindings(&self, list: Form, steps: Steps) -> Parsed<LetBindings> {
        // MIT Scheme lets a variable start with no value.
        let may_lack_value = self.is_guessing() || self.has(Ways::LET_WITHOUT_VALUE);
        let mut bindings = LetBindings::new();
        for clause in self.forms.list_of(list, "expected a list of bindings")? {
            let [name, value, step, excess] =
                [0, 1, 2, 3].map(|position| self.forms.item(clause, position));
            let name = name.filter(|&name| self.forms.name(name).is_some());
            let too_long = match steps {
                Steps::Allowed => excess.is_some(),
                Steps::Forbidden => step.is_some(),
            };
            if name.is_none() || too_long || (value.is_none() && !may_lack_value) {
                self.object(clause, "a binding is written `(name expression)`")?;
            }
            bindings.extend(name.map(|name| LetBinding {
                clause,
                name,
                value,
                step,
            }));
        }
        Ok(bindings)
    }

    fn distinct_bindings(&self, form: Form, list: Form, body: &[Form]) -> Parsed<LetBindings> {
        let bindings = self.let_bindings(list, Steps::Forbidden)?;
        self.distinct(bindings.iter().map(|binding| binding.name))?;
        self.needs_body(form, body)?;
        Ok(bindings)
    }

    pub(crate) fn value_or_nothing(&mut self, value: Option<Form>, scope: ScopeId) -> ExprId {
        // An empty sequence is the unspecified value.
        self.sequence(value.as_slice(), scope)
    }

    fn initial_values(&mut self, bindings: &[LetBinding], scope: ScopeId) -> Exprs {
        bindings
            .iter()
            .map(|binding| self.value_or_nothing(binding.value, scope))
            .collect()
    }

    fn bind_all(&mut self, bindings: &[LetBinding], scope: ScopeId) -> Variables {
        bindings
            .iter()
            .map(|binding| self.bind_local(binding.name, binding.clause, scope))
            .collect()
    }

    /// A new scope that covers the text of `form` after its list of bindings.
    pub(crate) fn scope_after(&mut self, form: Form, list: Form, parent: ScopeId) -> ScopeId {
        let scope = self.scope_of(form, parent);
        if self.forms.is_written(form) {
            self.scopes.start_at(scope, self.forms[list].span.end);
        }
        scope
    }

    pub(crate) fn parallel_let(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.distinct_bindings(form, list, body)?;
        let values = self.initial_values(&bindings, scope);
        let inner = self.scope_after(form, list, scope);
        let variables = self.bind_all(&bindings, inner);
        variables
            .iter()
            .zip(&values)
            .for_each(|(&variable, &value)| self.name_after(variable, value));
        let body = self.body(body, inner);
        Ok(self.bind_values(&variables, &values, body))
    }

    /// One scope serves for all the bindings, since each value is wholly expanded before the next
    /// is bound.
    pub(crate) fn sequential_let(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.let_bindings(list, Steps::Forbidden)?;
        self.needs_body(form, body)?;
        let inner = self.scope_of(form, scope);
        let mut steps = SmallVec::<[_; 8]>::new();
        for binding in bindings {
            let value = self.value_or_nothing(binding.value, inner);
            if self.forms.is_written(form) {
                self.scopes
                    .start_at(inner, self.forms[binding.clause].span.end);
            }
            let variable = self.bind_local(binding.name, binding.clause, inner);
            self.name_after(variable, value);
            steps.push((variable, value));
        }
        let body = self.body(body, inner);
        Ok(steps.into_iter().rfold(body, |body, (variable, value)| {
            self.bind_values(&[variable], &[value], body)
        }))
    }

    pub(crate) fn recursive_let(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.distinct_bindings(form, list, body)?;
        let inner = self.scope_of(form, scope);
        let variables = self.bind_all(&bindings, inner);
        // The values are given in order, as in `letrec*`, which is also a right order for `letrec`.
        let mut steps = Exprs::new();
        for (binding, &variable) in bindings.iter().zip(&variables) {
            let value = self.value_or_nothing(binding.value, inner);
            self.name_after(variable, value);
            steps.push(self.emit(Expr::Define { variable, value }));
        }
        steps.push(self.body(body, inner));
        let body = self.in_order(&steps);
        Ok(self.declare(&variables, body))
    }

    pub(crate) fn named_let(
        &mut self,
        form: Form,
        name: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.distinct_bindings(form, list, body)?;
        let values = self.initial_values(&bindings, scope);
        let inner = self.scope_after(form, list, scope);
        // The initial values were expanded outside, and do not see the name. It is bound first, so
        // that a parameter of the same name hides it.
        let variable = self.bind_local(name, form, inner);
        let parameters: Variables = (bindings.iter())
            .map(|binding| self.bind_local_as(Sort::Parameter, binding.name, binding.clause, inner))
            .collect();
        let context = Context {
            deferred: true,
            ..self.context
        };
        let body = self.in_context(context, |this| this.body(body, inner));
        let clause = self.emit_clause(&parameters, Arity::Fixed, body);
        let procedure = self.written_lambda(form, Some(name), vec![clause]);
        Ok(self.start_loop(variable, procedure, &values))
    }

    pub(crate) fn do_loop(
        &mut self,
        form: Form,
        list: Form,
        exit: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.let_bindings(list, Steps::Allowed)?;
        let exit_items = self.forms.items(exit).unwrap_or_default();
        let Some((&test, results)) = exit_items.split_first() else {
            return malformed(exit, "expected `(test result ...)` after the bindings");
        };
        let values = self.initial_values(&bindings, scope);
        let inner = self.scope_of(form, scope);
        let variables = self.bind_all(&bindings, inner);
        let (test, result) = (self.expression(test, inner), self.sequence(results, inner));
        let commands = (!body.is_empty()).then(|| self.arm_body(body, inner));
        let steps: Exprs = (bindings.iter().zip(&variables))
            .map(|(binding, &variable)| match binding.step {
                Some(step) => self.expression(step, inner),
                // With no step, the variable keeps its value, in a new binding for each turn.
                None => self.value_of(variable),
            })
            .collect();
        // (let loop ((name init) ...)
        //   (if test (begin result ...) (begin command ... (loop step ...))))
        let name = self.temporary("do");
        let again: Exprs = commands
            .into_iter()
            .chain([self.call_variable(name, &steps)])
            .collect();
        let again = self.in_order(&again);
        let body = self.branch(test, result, again);
        let procedure = self.derived(&variables, Arity::Fixed, body);
        Ok(self.start_loop(name, procedure, &values))
    }

    pub(crate) fn let_values(
        &mut self,
        form: Form,
        order: Order,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.pairs(list)?;
        self.receive(form, &bindings, order, body, scope)
    }

    /// The parameters of a form that receives values, where there are no optional ones.
    pub(crate) fn plain_formals(&mut self, list: Form) -> Parsed<Formals> {
        let formals = self.formals(list, 0)?;
        if formals.is_plain() {
            Ok(formals)
        } else {
            malformed(list, "expected a list of identifiers")
        }
    }

    pub(crate) fn receive(
        &mut self,
        form: Form,
        bindings: &[(Form, Form)],
        order: Order,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let formals = bindings
            .iter()
            .map(|&(list, _)| self.plain_formals(list))
            .collect::<Parsed<Vec<_>>>()?;
        self.needs_body(form, body)?;
        let inner = self.scope_of(form, scope);
        // The calls of `call-with-values` nest for `let-values` too. The scope in which a producer
        // is expanded is all that keeps it from seeing the earlier names.
        let mut steps = Vec::new();
        for (formals, &(_, value)) in formals.iter().zip(bindings) {
            let producer = match order {
                Order::Parallel => self.expression(value, scope),
                Order::Sequential => self.expression(value, inner),
            };
            if self.forms.is_written(form) {
                self.scopes.start_at(inner, self.forms[value].span.end);
            }
            let names = formals.required.iter().chain(&formals.rest);
            let variables: Variables = names
                .map(|&name| self.bind_local(name, name, inner))
                .collect();
            steps.push((producer, variables, Arity::of(formals)));
        }
        let body = self.body(body, inner);
        Ok(steps
            .into_iter()
            .rfold(body, |body, (producer, variables, arity)| {
                self.with_values(producer, &variables, arity, body)
            }))
    }

    pub(crate) fn with_values(
        &mut self,
        producer: ExprId,
        variables: &[ir::VarId],
        arity: Arity,
        body: ExprId,
    ) -> ExprId {
        let operands = [
            self.derived(&[], Arity::Fixed, producer),
            self.derived(variables, arity, body),
        ];
        self.call_standard("call-with-values", &operands)
    }
}
